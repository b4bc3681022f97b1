/* A few threads that share out numbered jobs. */
#include "base/threads.h"

#include <glib.h>

struct BrioThreads {
    int count;
    GThreadPool *pool;
    GAsyncQueue *finished;

    BrioJob *job;
    void *data;
    int job_count;
    int next_job;
};

static void work(BrioThreads *threads, int worker)
{
    for (int job; (job = g_atomic_int_add(&threads->next_job, 1)) < threads->job_count;)
        threads->job(threads->data, job, worker);
}

static void work_in_pool(gpointer worker, gpointer data)
{
    BrioThreads *threads = data;
    work(threads, GPOINTER_TO_INT(worker));
    g_async_queue_push(threads->finished, worker);
}

BrioThreads *brio_threads_new(int count)
{
    BrioThreads *threads = g_new0(BrioThreads, 1);
    threads->count = MAX(count, 1);
    threads->finished = g_async_queue_new();
    return threads;
}

void brio_threads_free(BrioThreads *threads)
{
    if (threads->pool)
        g_thread_pool_free(threads->pool, FALSE, TRUE);
    g_async_queue_unref(threads->finished);
    g_free(threads);
}

int brio_threads_count(const BrioThreads *threads)
{
    return threads->count;
}

void brio_threads_run(BrioThreads *threads, int job_count, BrioJob *job, void *data)
{
    int helpers = MIN(threads->count, job_count) - 1;
    if (helpers > 0 && !threads->pool)
        threads->pool = g_thread_pool_new(work_in_pool, threads, threads->count - 1, TRUE, NULL);
    if (!threads->pool || g_thread_pool_get_num_threads(threads->pool) == 0)
        helpers = 0;

    threads->job = job;
    threads->data = data;
    threads->job_count = job_count;
    threads->next_job = 0;
    for (int worker = 1; worker <= helpers; worker++)
        g_thread_pool_push(threads->pool, GINT_TO_POINTER(worker), NULL);
    work(threads, 0);
    for (int worker = 1; worker <= helpers; worker++)
        g_async_queue_pop(threads->finished);
}
