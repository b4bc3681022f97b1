/* Gmsh has global state, which the calling program may be using, and on a bad outline it may print, crash or
 * never end. So it runs in a child, which sends its triangles through a pipe. */
#include "child.h"

#include "fill.h"

#include <brio/host.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* The processor time after which Gmsh is taken to be stuck. */
static const double LEAST_SECONDS = 60;
static const double SECONDS_PER_DEMAND = 1e-3;

/* The vertices and the triangles follow it. */
typedef struct {
    guint vertex_count;
    guint triangle_count;
    char fault[256];
} reply;

static bool pass(int pipe, bool sends, void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        char *rest = (char *)data + done;
        const ssize_t count = sends ? write(pipe, rest, size - done) : read(pipe, rest, size - done);
        if (count == 0 || (count < 0 && errno != EINTR))
            return false;
        done += MAX(count, 0);
    }
    return true;
}

static bool pass_mesh(int pipe, bool sends, draft *draft, reply *head)
{
    if (!pass(pipe, sends, head, sizeof *head))
        return false;
    g_array_set_size(draft->vertices, head->vertex_count);
    g_array_set_size(draft->triangles, head->triangle_count);
    return pass(pipe, sends, draft->vertices->data, head->vertex_count * sizeof(point)) &&
           pass(pipe, sends, draft->triangles->data, head->triangle_count * sizeof(triangle));
}

_Noreturn static void serve(int pipe, draft *draft, size_field *field)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU};
    for (size_t i = 0; i < G_N_ELEMENTS(crashes); i++)
        (void)signal(crashes[i], SIG_DFL);
    const rlim_t seconds = (rlim_t)(LEAST_SECONDS + SECONDS_PER_DEMAND * field->demands->len);
    setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);

    const char *fault = fill_with_gmsh(draft, field);
    reply head = {draft->vertices->len, draft->triangles->len, ""};
    g_strlcpy(head.fault, fault ? fault : "", sizeof head.fault);
    _exit(!pass_mesh(pipe, true, draft, &head));
}

/* Whether each side of a triangle has another triangle beyond it or is an edge, and each edge has its
 * triangles. */
static bool is_whole(const draft *draft)
{
    g_autoptr(GHashTable) pieces = pairs_new();
    const triangle *triangles = &g_array_index(draft->triangles, triangle, 0);
    for (const triangle *each = triangles; each < triangles + draft->triangles->len; each++)
        for (int k = 0; k < 3; k++)
            pairs_put(pieces, each->vertices[k], each->vertices[(k + 1) % 3], each->piece);
    guint edge_count = 0;
    for (const triangle *each = triangles; each < triangles + draft->triangles->len; each++)
        for (int k = 0; k < 3; k++) {
            int hand;
            const edge *own = edge_of(draft, each, k, &hand);
            const int piece =
                own ? own->pieces[hand] : pairs_get(pieces, each->vertices[(k + 1) % 3], each->vertices[k]);
            if (piece != each->piece)
                return false;
            edge_count += own != NULL;
        }
    return edge_count == g_hash_table_size(draft->by_ends) &&
           g_hash_table_size(pieces) == 3 * draft->triangles->len;
}

brio_status fill_in_child(const wishes *wishes, draft *draft, size_field *field)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return brio_fail(wishes->context, NULL, "cannot open a pipe to Gmsh: %s", g_strerror(errno));
    const pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        serve(ends[1], draft, field);
    }
    const int reason = errno;
    close(ends[1]);
    reply head = {0};
    const bool has_reply = child > 0 && pass_mesh(ends[0], false, draft, &head);
    close(ends[0]);
    if (child < 0)
        return brio_fail(wishes->context, NULL, "cannot start a process for Gmsh: %s", g_strerror(reason));
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;

    const char *fault = has_reply ? head.fault : "it has crashed, or run out of time or memory";
    if (!*fault && !is_whole(draft))
        fault = "its triangles do not fill the boundaries";
    if (*fault)
        return brio_fail(wishes->context, NULL,
                         "Gmsh has failed: %s. Look in the last frame for boundaries that touch or cross",
                         fault);
    if (draft->triangles->len > wishes->max_cells)
        return fail_for_count(wishes, vertex_at(draft, (int)draft->vertices->len - 1));
    return BRIO_OK;
}
