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
    ParameterValues changes;
    double score = 0;
    double time_ms = 0;  // to describe and retrieve a keyframe
    std::string failure;
};

/// Runs the cells so that the earlier stage changes least often.
void run_sweep(Study& study, const UserConfig& base, const SweepAxis& columns,
               const SweepAxis& rows, Job& job,
               const std::function<void(const SweepCell&)>& on_cell);

}  // namespace loopscope
