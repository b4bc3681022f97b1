/* A writer that hands each frame to the shipped ones as a study might: as the run's own, in a series, and
 * alone. At the end it has them plot a dashed branch and two spectra. */
#include <brio/writer.h>

#include <math.h>
#include <stdlib.h>

enum { WRITER_COUNT = 3, POINT_COUNT = 200 };

typedef struct {
    const void *functions[WRITER_COUNT];
    void *selves[WRITER_COUNT];
} namer;

static brio_status create(brio_context *context, void **self)
{
    static const char *const names[WRITER_COUNT] = {"vtu", "tecplot", "png"};
    namer *all = *self = calloc(1, sizeof *all);
    for (int w = 0; all && w < WRITER_COUNT; w++)
        if (brio_borrow(context, BRIO_KIND_WRITER, names[w], &all->functions[w], &all->selves[w]) != BRIO_OK)
            return BRIO_FAILED;
    return all ? BRIO_OK : BRIO_FAILED;
}

static brio_status plot_all(const brio_writer *writer, void *self)
{
    static const char *const labels[] = {"x", "y"};
    double values[POINT_COUNT][2];
    bool dashed[POINT_COUNT];
    for (int p = 0; p < POINT_COUNT; p++) {
        values[p][0] = p == 20 ? NAN : sin(0.015 * p);
        values[p][1] = p;
        dashed[p] = p > POINT_COUNT / 2;
    }
    const double *numbers = (const double *)values;
    const size_t size = sizeof(brio_curves);
    const brio_curves plots[] = {{size, "solid", "", POINT_COUNT, 2, labels, numbers, NULL, false},
                                 {size, "dashed", "", POINT_COUNT, 2, labels, numbers, dashed, false},
                                 {size, "joined", "", 9, 2, labels, numbers, NULL, false},
                                 {size, "scattered", "", 9, 2, labels, numbers, NULL, true},
                                 {size, "single", "", 1, 2, labels, numbers, NULL, true}};
    for (size_t i = 0; i < sizeof plots / sizeof *plots; i++)
        if (writer->plot(self, &plots[i]) != BRIO_OK)
            return BRIO_FAILED;
    return BRIO_OK;
}

static brio_status write_frame(void *self, const brio_frame *frame)
{
    const namer *all = self;
    brio_frame frames[] = {*frame, *frame, *frame};
    frames[1].name = "orbit";
    frames[2].name = "mode-1";
    frames[2].times = NULL;
    frames[2].index = 0;
    for (int w = 0; w < WRITER_COUNT; w++) {
        const brio_writer *writer = all->functions[w];
        for (int f = 0; f < 3 && writer->takes_names && (frame->last || !writer->last_only); f++)
            if (writer->write(all->selves[w], &frames[f]) != BRIO_OK)
                return BRIO_FAILED;
        if (frame->last && writer->plot && plot_all(writer, all->selves[w]) != BRIO_OK)
            return BRIO_FAILED;
    }
    return BRIO_OK;
}

static const brio_writer functions = {.size = sizeof functions, .write = write_frame};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_WRITER,
    .name = "namer",
    .summary = "Gives names to frames",
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
