/* Finding state that a plugin shares between calls, instances or threads. */
#include "verify/checks.h"

#include <link.h>
#include <pthread.h>
#include <string.h>

enum { REPEATS = 100 };

typedef struct {
    uintptr_t inside; /* an address in the plugin */
    GByteArray *bytes;
} Statics;

/* Byte by byte, since a sanitizer objects to the gaps between variables. */
__attribute__((no_sanitize("address"))) static void append_memory(GByteArray *bytes, uintptr_t start,
                                                                  size_t length)
{
    const guint first = bytes->len;
    g_byte_array_set_size(bytes, first + length);
    for (size_t i = 0; i < length; i++)
        bytes->data[first + i] = ((const volatile guint8 *)start)[i];
}

static int copy_if_plugin(struct dl_phdr_info *object, size_t size, void *data)
{
    (void)size;
    const Statics *statics = data;
    const ElfW(Phdr) *end = object->dlpi_phdr + object->dlpi_phnum;
    bool is_plugin = false;
    for (const ElfW(Phdr) *part = object->dlpi_phdr; part < end; part++)
        is_plugin |=
            part->p_type == PT_LOAD && statics->inside - (object->dlpi_addr + part->p_vaddr) < part->p_memsz;
    for (const ElfW(Phdr) *part = object->dlpi_phdr; is_plugin && part < end; part++)
        if (part->p_type == PT_LOAD && part->p_flags & PF_W)
            append_memory(statics->bytes, object->dlpi_addr + part->p_vaddr, part->p_memsz);
    return is_plugin;
}

/* The writable segments of the plugin's file, as they are now. */
static GBytes *copy_statics(const BrioComponent *component)
{
    Statics statics = {(uintptr_t)component->abi.name, g_byte_array_new()};
    dl_iterate_phdr(copy_if_plugin, &statics);
    return g_byte_array_free_to_bytes(statics.bytes);
}

static bool counts_coverage(const BrioLibrary *library)
{
    g_autofree char *bytes = NULL;
    gsize length = 0;
    return g_file_get_contents(library->path, &bytes, &length, NULL) &&
           (memmem(bytes, length, ".gcda", strlen(".gcda")) ||
            memmem(bytes, length, "__llvm_prf", strlen("__llvm_prf")));
}

/* What the first use writes may be a table that is filled once, and is let pass. */
bool check_statics(TestCase *test)
{
    const Subject *subject = test->subject;
    if (counts_coverage(subject->component->library))
        return test_skip(test, "it was built to count coverage, which it does in static variables");
    if (!subject->use(test))
        return false;
    g_autoptr(GBytes) before = copy_statics(subject->component);

    g_autoptr(TestCase) second = test_case_new(subject, test->options);
    second->varies_options = true;
    g_rand_set_seed(second->random, g_rand_int(test->random));
    subject->use(second);
    g_autoptr(GBytes) after = copy_statics(subject->component);
    return g_bytes_equal(before, after) ||
           test_fail(test, "A static or global variable changes each time that the plugin is used.");
}

typedef struct {
    ThreadJob *job;
    const void *data;
    int thread;
    pthread_barrier_t *start;
    GBytes *alone;
    bool differs;
} Racer;

static gpointer race(gpointer data)
{
    Racer *racer = data;
    pthread_barrier_wait(racer->start);
    for (int i = 0; i < REPEATS && !racer->differs; i++) {
        g_autoptr(GBytes) result = racer->job(racer->data, racer->thread);
        racer->differs = !g_bytes_equal(result, racer->alone);
    }
    return NULL;
}

bool check_threads(TestCase *test, ThreadJob *job, const void *data)
{
    Racer racers[THREAD_COUNT];
    GThread *threads[THREAD_COUNT];
    pthread_barrier_t start;
    pthread_barrier_init(&start, NULL, THREAD_COUNT);
    for (int i = 0; i < THREAD_COUNT; i++)
        racers[i] = (Racer){job, data, i, &start, job(data, i), false};
    for (int i = 0; i < THREAD_COUNT; i++)
        threads[i] = g_thread_new("verify", race, &racers[i]);
    bool differs = false;
    for (int i = 0; i < THREAD_COUNT; i++) {
        g_thread_join(threads[i]);
        differs |= racers[i].differs;
        g_bytes_unref(racers[i].alone);
    }
    pthread_barrier_destroy(&start);
    return !differs || test_fail(test, "Among %d threads it gives other numbers than alone.", THREAD_COUNT);
}
