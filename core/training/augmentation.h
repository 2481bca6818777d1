#pragma once

#include "core/base/random.h"
#include "core/training/examples.h"

namespace loopscope::training {

/// Another sensor's way of seeing. All scans of a batch share one, or it would give the negatives
/// away.
struct Augmentation {
    bool is_mirrored = false;
    bool is_image = false;  // as a drive of bird's-eye density images is read
    float range_factor = 1;
    float ceiling_factor = 1;
    double most_points = HUGE_VAL;
    double unsteadiness = 0;  // scales the tilt, and the chance of a hidden sector

    static Augmentation draw(Random& random);
};

struct View {
    Image input;
    Pose2 T_world_view;  // in a mirrored world, if the augmentation is
};

/// The example from a random heading, and from up to `shift_m` away.
View random_view(const Example& example, double shift_m, const Augmentation& augmentation,
                 Random& random);

}  // namespace loopscope::training
