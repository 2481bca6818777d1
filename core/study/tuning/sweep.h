#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/study/study.h"

namespace loopscope {

/// The values of one side of a sweep. With no parameter, it has one cell that changes nothing.
struct SweepAxis {
    const ParameterSpec* parameter = nullptr;
    std::vector<Value> values;

    std::size_t size() const { return parameter != nullptr ? values.size() : 1; }
};

/// One setting on the whole drive, at the threshold that suits it.
struct SweepCell {
    std::size_t column = 0;
    std::size_t row = 0;
    Settings changes;
    double score = 0;
    double time_ms = 0;  // to describe and retrieve a keyframe
    std::string failure;
};

/// Runs the cells so that the earlier stage changes least often.
void run_sweep(Study& study, const Configuration& base, const SweepAxis& columns,
               const SweepAxis& rows, Job& job,
               const std::function<void(const SweepCell&)>& on_cell);

/// A query whose outcome differs between two results.
struct LoopChange {
    enum class Kind { gained, lost, false_added, false_removed };

    Kind kind;
    Loop loop;  // from the result in which it is accepted
};

std::vector<LoopChange> changes_between(const Result& before, double threshold_before,
                                        const Result& after, double threshold_after);

}  // namespace loopscope
