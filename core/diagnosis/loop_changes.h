#pragma once

#include "core/study/result.h"

namespace loopscope {

/// A query whose outcome differs between two results.
struct LoopChange {
    enum class Kind { gained, lost, false_added, false_removed };

    Kind kind;
    Loop loop;  // from the result in which it is accepted
};

std::vector<LoopChange> changes_between(const Result& before, Threshold threshold_before,
                                        const Result& after, Threshold threshold_after);

}  // namespace loopscope
