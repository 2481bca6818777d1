#pragma once

#include <memory>

#include "core/training/batch.h"
#include "core/training/checkpoint.h"

namespace loopscope::training {

/// What changes the weights. It is an interface so that only loopscope-train links LibTorch.
class Learner {
public:
    virtual ~Learner() = default;

    /// One step of Adam. Gives the loss before it.
    virtual double learn(const Batch& batch, double rate) = 0;

    /// Writes its weights and moments.
    virtual void store(Checkpoint& checkpoint) const = 0;
};

using MakeLearner =
    std::function<std::unique_ptr<Learner>(const Checkpoint&, const ParameterValues&)>;

/// Trains, and keeps the request's file and its checkpoint up to date. A cancelled job saves both
/// and returns; a run that reaches its last step removes the checkpoint.
void train(const TrainingRequest& request, const MakeLearner& make_learner,
           const TrainingListener& listener, Job& job);

}  // namespace loopscope::training
