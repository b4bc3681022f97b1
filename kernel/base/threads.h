/* A few threads that share out numbered jobs. */
#pragma once

typedef struct BrioThreads BrioThreads;

/* `worker` is below the thread count, and no two jobs that run at once have the same. */
typedef void BrioJob(void *data, int job, int worker);

/* No thread starts until there is work for it. */
BrioThreads *brio_threads_new(int count);
void brio_threads_free(BrioThreads *threads);
int brio_threads_count(const BrioThreads *threads);

/* Runs jobs 0 to job_count - 1, and returns when all are done. */
void brio_threads_run(BrioThreads *threads, int job_count, BrioJob *job, void *data);
