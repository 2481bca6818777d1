#pragma once

#include <torch/types.h>

#include "core/methods/disco/weights.h"

namespace loopscope::training {

/// The tensors of a weights file, by name and in its shapes.
using Tensors = std::map<std::string, torch::Tensor>;

/// Maps inputs (scan, channel, ring, sector) to feature maps (scan, ring, sector). In training, the
/// batch norms use the batch's own statistics, and update the stored ones.
torch::Tensor run_unet(const disco::Architecture& architecture, const Tensors& tensors,
                       const torch::Tensor& inputs, bool is_training);

}  // namespace loopscope::training
