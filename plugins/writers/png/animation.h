/* The animation of a march: one array in some of its frames, with one scale and one view for them all. */
#ifndef PNG_ANIMATION_H
#define PNG_ANIMATION_H

#include "scene.h"

/* Takes each frame of the run, and at the last writes NAME.gif. The option `animate` names the array. */
brio_status animate(film *reel, brio_context *context, const settings *options, const brio_frame *frame);

#endif
