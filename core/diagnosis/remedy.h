#pragma once

#include "core/diagnosis/failure.h"
#include "core/study/study.h"

namespace loopscope {

/// What a change does to the whole drive, query by query.
struct Effect {
    int true_gained = 0;
    int true_lost = 0;
    int false_added = 0;
    int false_removed = 0;

    bool operator==(const Effect&) const = default;
};

/// Each result is taken at its own threshold.
Effect effect_of(const Result& before, const Result& after);

/// A change of settings that has been run on the whole drive.
struct Remedy {
    std::string change;  // "40 candidates"
    UserConfig user_config;
    bool mends = false;  // the failure that it was tried for
    Effect effect;
    std::string message;
};

/// Runs the changes that suit the failure's cause. Those that mend it come first, the most
/// harmless leading. `result` must be of the configuration in force, threshold included.
std::vector<Remedy> try_remedies(Study& study, const Result& result, const Failure& failure,
                                 Job& job);

}  // namespace loopscope
