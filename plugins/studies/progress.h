/* The line of progress of a study that knows how far it has to go. */
#pragma once

#include <brio/study.h>

#include <math.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Where this process took up the work: the share that was done, and the overview's seconds. */
typedef struct {
    double share;
    double seconds;
} Outset;

/* Shows the text with the time left, if all goes on at the mean rate since the outset. On a terminal it has a
 * bar, and is cut to one row, since the next line can replace only that. */
static inline void show_share(brio_discrete *problem, Outset outset, double share, const char *text)
{
    enum { BAR_LENGTH = 20, USUAL_WIDTH = 80 };
    const double seconds = problem->overview(problem)->seconds - outset.seconds;
    const double left = ceil(seconds * fmax(1 - share, 0) / (share - outset.share));
    char time[64] = "-:--:--";
    if (left >= 0 && left < 1e9)
        (void)snprintf(time, sizeof time, "%.0f:%02.0f:%02.0f", floor(left / 3600),
                       floor(fmod(left / 60, 60)), fmod(left, 60));
    struct winsize window;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0) {
        brio_show_progress(problem, "%s; %s left", text, time);
        return;
    }
    const double done = fmin(fmax(share, 0), 1);
    char line[512];
    (void)snprintf(line, sizeof line, "[%-*.*s] %3.0f%%  %s left  %s", BAR_LENGTH, (int)(done * BAR_LENGTH),
                   "####################", floor(100 * done), time, text);
    brio_show_progress(problem, "%.*s", (window.ws_col > 0 ? window.ws_col : USUAL_WIDTH) - 1, line);
}
