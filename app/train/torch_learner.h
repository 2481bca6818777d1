#pragma once

#include "core/training/training_run.h"

namespace loopscope::training {

struct LossValues {
    double quadruplet = 0;
    double yaw = 0;
};

/// DiSCO's network and losses in LibTorch, whose headers stay behind this one.
class TorchLearner : public Learner {
public:
    TorchLearner(const Checkpoint& start, const ParameterValues& settings);
    ~TorchLearner() override;

    double learn(const Batch& batch, double rate) override;
    void store(Checkpoint& checkpoint) const override;

    /// Returns the feature map as disco::Network gives it.
    Image features(const Image& input) const;

    /// Computes the gradient of this mix of the two losses, and changes no weight.
    LossValues differentiate(const Batch& batch, double quadruplet_weight, double yaw_weight);

    /// Returns the last computed gradient of a tensor, by its name in the weights file.
    Image gradient(const std::string& name) const;

private:
    struct Torch;
    std::unique_ptr<Torch> torch_;
    double yaw_weight_;
};

/// 0 means all cores.
void limit_torch_threads(int threads);

}  // namespace loopscope::training
