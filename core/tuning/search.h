#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/config/goal.h"
#include "core/config/migration.h"
#include "core/study/study.h"
#include "core/tuning/confidence.h"
#include "core/tuning/search_space.h"
#include "core/tuning/validation.h"

namespace loopscope {

struct SearchPlan {
    std::vector<std::shared_ptr<Study>> tuned_on;
    std::vector<std::shared_ptr<Study>>
        held_out;                  // with none, every other stretch of those above is
    UserConfig start;              // its labels are the first drive's
    std::vector<Dimension> space;  // empty for the default
    int seed = 1;

    /// The start and the default space are those of this edition of the presets.
    int edition = kPresetEdition;

    /// If set, trials are scored on the raw distance with no margin, as they were before there was
    /// a relative score.
    bool is_resumed_raw = false;
};

/// The first drive is the user's own. Throws UsageError if that is held out.
SearchPlan plan_on(const std::vector<OpenedDrive>& drives, const UserConfig& start);

/// One setting, at the threshold that suits the part tuned on.
struct Trial {
    int number = 0;
    ParameterValues changes;
    double score = 0;
    double auc = 0;  // settles ties
    std::optional<double>
        held_out_score;  // of stretches, which cost nothing more; it never picks a trial
    double time_ms = 0;  // to describe and retrieve a keyframe
    std::string failure;
};

/// A setting on both parts.
struct Finalist {
    Trial trial;
    Threshold threshold;
    double raw_threshold = 0;  // The goal would put a raw one here.
    Confidence tuned_on;
    Confidence held_out;
    double held_out_score = 0;
    double held_out_max_f1 = 0;
    Tallies held_out_tallies;
};

struct Conclusion {
    Finalist start;
    Finalist best;
    bool gain_survives = false;
    std::string reason;

    /// The best setting if its gain survives, and else the start. Every value is resolved, and the
    /// threshold is fixed where it suits all that was tuned on, held-out stretches too.
    UserConfig kept;
    Threshold threshold;
    std::shared_ptr<const Result> placed_on;  // These are the pooled loops that placed it.
    std::vector<Result> results;  // of `kept`, on each drive tuned on and then each held out
};

/// A random search whose trials are independent of each other.
class Search {
public:
    /// Throws InputError or UsageError if there is nothing to tune on, or nothing to vary.
    explicit Search(SearchPlan plan);

    const SearchPlan& plan() const { return plan_; }
    const Goal& goal() const { return goal_; }
    const std::vector<std::string>& warnings() const { return warnings_; }

    /// Equal for two searches exactly when their trials are.
    std::string key() const;

    ParameterValues changes_of(int trial) const;

    /// A setting that the method refuses is a failed trial, unless it is the start.
    Trial run(int trial, Job& job) const;

    /// `trials` begins with trial 0.
    Conclusion conclude(const std::vector<Trial>& trials, Job& job) const;

private:
    std::vector<Result> run_on(const std::vector<std::shared_ptr<Study>>& drives,
                               const ParameterValues& changes, Job& job) const;
    Finalist examine(const Trial& trial, Job& job) const;

    SearchPlan plan_;
    Goal goal_;
    UserConfig start_;  // resolved on the first drive, since one file must serve all
    std::vector<std::string> warnings_;
};

}  // namespace loopscope
