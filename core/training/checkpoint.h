#pragma once

#include "core/methods/disco/weights.h"
#include "core/training/trainer_process.h"

namespace loopscope::training {

/// All that a training run needs in order to go on as if it had never stopped.
struct Checkpoint {
    disco::Weights weights;
    std::string recipe;  // the data and the settings; a run can be resumed only under the same
    int step = 0;
    std::map<std::string, Image> moments;  // Adam's
    Image hard_negatives;
    std::vector<TrainingPoint> history;
};

/// It is a weights file with more in it.
void save_checkpoint(const Checkpoint& checkpoint, const std::filesystem::path& file);

/// Throws InputError.
Checkpoint load_checkpoint(const std::filesystem::path& file);

}  // namespace loopscope::training
