/* How `brio verify` learns of a term that a plugin's function sets and its declaration drops. Plugins made by
 * the SDK's macros answer; any other may ignore it. Not for direct use. */
#ifndef BRIO_AUDIT_ABI_H
#define BRIO_AUDIT_ABI_H

#include <brio/equation-abi.h>

/* An input that is 0 in every solve. Where it is 1, the portable copy of `terms`, `between` and `on_faces`
 * stores the answer in place of the terms. */
enum { BRIO_SLOT_AUDIT = BRIO_POINT_SLOTS - 1 };

/* The output slots of the answer: BRIO_AUDIT_MARK; the number of derivatives that the dropped term is tested
 * with, or -1 if there is none; its field's row; and its component. */
enum { BRIO_AUDIT_SIGN, BRIO_AUDIT_ORDER, BRIO_AUDIT_FIELD, BRIO_AUDIT_COMPONENT, BRIO_AUDIT_SLOTS };

#define BRIO_AUDIT_MARK 0x1.a0d17p-777

#endif
