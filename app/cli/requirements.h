#pragma once

#include <string>

#include "app/cli/output.h"

namespace loopscope::cli {

/// A bound on one of `eval`'s figures, such as recall_at_full_precision>=0.8.
class Requirement {
public:
    /// Throws UsageError.
    explicit Requirement(std::string_view text);

    /// Adds its outcome to `requirements` in the figures. Gives what is wrong, or nothing if it is
    /// met. Throws UsageError if there is no such figure.
    std::string check(Json& figures) const;

private:
    std::string name_;
    std::string relation_;
    double bound_ = 0;
};

}  // namespace loopscope::cli
