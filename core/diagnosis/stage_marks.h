#pragma once

#include "core/study/result.h"

namespace loopscope {

/// How one stage of the pipeline dealt with a query.
struct StageMark {
    /// A stage is idle if it had nothing to decide, or if nothing tells what would be right.
    enum class State { right, wrong, idle };

    std::string name;
    State state = State::idle;
    std::string remark;
};

/// The shortlist, the best match, the threshold, the gates, the pose and the consistency check.
std::vector<StageMark> stage_marks(const Loop& loop, Threshold threshold,
                                   const ResolvedConfig& config);

}  // namespace loopscope
