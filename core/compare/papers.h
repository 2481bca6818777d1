#pragma once

#include "core/compare/experiment.h"

namespace loopscope {

/// The experiments of one paper.
struct Paper {
    std::string name;
    std::string method;  // Its citation is the paper's.

    /// Some papers have another protocol against a map drive.
    std::vector<TablePlan> (*tables)(bool has_map);
};

const std::vector<Paper>& all_papers();

/// Throws UsageError if there is no such paper.
const Paper& find_paper(std::string_view name);

}  // namespace loopscope
