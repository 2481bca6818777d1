#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/parameter.h"
#include "core/config/consistency_parameters.h"
#include "core/config/loop_edits.h"
#include "core/methods/score.h"

namespace loopscope {

inline const Parameter<std::string> kAcceptRule{{
    .name = "accept.rule",
    .label = "Threshold rule",
    .stage = Stage::accept,
    .default_value = "max-f1",
    .choices = {"max-f1", "no-false-loops", "precision", "cost", "fixed"},
    .help = "Every rule but fixed places the threshold by this drive's ground truth; giving a "
            "threshold implies fixed.",
}};

inline const Parameter<std::string> kAcceptScore{{
    .name = "accept.score",
    .label = "Threshold on",
    .stage = Stage::accept,
    .default_value = "auto",
    .choices = {"auto", "raw", "relative"},
    .help = "The relative score carries to other roads, and the raw distance is the papers'. Auto "
            "evaluates by the raw distance, and tunes and deploys by the relative score.",
}};

inline const Parameter<double> kFalsePerKm{{
    .name = "accept.false_per_km",
    .label = "Max false per km",
    .stage = Stage::accept,
    .default_value = 0.1,
    .min = 0,
    .max = 10,
    .help = "The goal no-false-loops keeps the forecast under this many false "
            "positives per km; 0 turns every goal's margin off.",
}};

inline const Parameter<double> kMapLength{{
    .name = "accept.map_km",
    .label = "Map length",
    .unit = "km",
    .stage = Stage::accept,
    .default_value = 0.0,
    .min = 0,
    .max = 1000,
    .help =
        "False positives are forecast for a map of this length; 0 means as long as this drive's.",
}};

inline const Parameter<std::string> kAcceptGoal{{
    .name = "accept.goal",
    .label = "Goal when tuning",
    .stage = Stage::accept,
    .default_value = "max-f1",
    .choices = {"max-f1", "no-false-loops", "precision", "cost"},
    .only_if = {&kAcceptRule, "fixed"},
    .help = "While the threshold is fixed, sweeps and searches are scored by this goal, and it "
            "places the threshold again afterwards.",
}};

inline const Parameter<double> kAcceptPrecision{{
    .name = "accept.precision",
    .label = "Min precision",
    .stage = Stage::accept,
    .default_value = 0.99,
    .min = 0.5,
    .max = 1,
    .only_if = {&kAcceptRule, "precision"},
    .help = "The threshold gives the most recall that this precision allows.",
}};

inline const Parameter<double> kFalseCost{{
    .name = "accept.false_cost",
    .label = "Cost of a false positive",
    .stage = Stage::accept,
    .default_value = 10.0,
    .min = 0,
    .max = 1000,
    .only_if = {&kAcceptRule, "cost"},
    .help = "One false positive is as bad as this many missed loop closures.",
}};

inline const Parameter<std::string> kAuditFile{{
    .name = "audit.loops",
    .label = "Loops to audit",
    .stage = Stage::shortlist,
    .default_value = "",
    .help = "A SLAM system's g2o graph, whose loop edges are then listed and judged in place of a "
            "search.",
}};

inline const Parameter<double> kTrueOverlap{{
    .name = "protocol.true_overlap",
    .label = "Min overlap if true",
    .stage = Stage::judge,
    .default_value = 0.5,
    .min = 0,
    .max = 1,
    .help = "Where reference poses cannot even be estimated, an unlabelled match counts as true if "
            "registration puts it "
            "within the radius at this overlap, outside a corridor.",
}};

inline const Parameter<bool> kAuditPoses{{
    .name = "audit.file_poses",
    .label = "Poses from the file",
    .stage = Stage::pose,
    .default_value = false,
    .help = "Judges the edges' own transforms and not the method's; Scan Context pipelines do not "
            "write them between sensor frames.",
}};

inline const Parameter<bool> kRobustLoss{{
    .name = "graph.robust",
    .label = "Robust loss",
    .stage = Stage::accept,
    .default_value = true,
    .help = "When the pose graph is optimised, unconfirmed loops that contradict the others are "
            "down-weighted.",
}};

inline const Parameter<bool> kUseFixes{{
    .name = "graph.use_fixes",
    .label = "GNSS",
    .stage = Stage::accept,
    .default_value = false,
    .is_keyed_by_default = false,
    .help = "The reference's GNSS fixes constrain the pose graph, so that the corrected trajectory "
            "and the map are in UTM.",
}};

inline const Parameter<bool> kGraphSearch{{
    .name = "graph.search",
    .label = "Search the trajectory",
    .stage = Stage::accept,
    .default_value = true,
    .help =
        "The graph and the exports also take the confirmed loops that the method's threshold does "
        "not accept, such as those found where the corrected trajectory meets itself.",
}};

inline const Parameter<bool> kAutoSubmaps{{
    .name = "auto.submaps",
    .label = "Auto may use submaps",
    .stage = Stage::accept,
    .default_value = true,
    .help = "The auto preset may accumulate submaps of narrow scans, and of sparse ones of a "
            "confined place, "
            "and fits its other values to them.",
}};

inline const Parameter<bool> kAutoRoofRule{{
    .name = "auto.roof_rule",
    .label = "Auto goes by the roof",
    .stage = Stage::accept,
    .default_value = false,
    .is_keyed_by_default = false,
    .help = "Consensus gets submaps and finer cells only under a roof and with under 2,500 points "
            "a scan, "
            "as in the presets' second edition.",
}};

/// What the user chose: a method, a preset and any values of their own. ResolvedConfig fills in the
/// rest.
struct UserConfig {
    UserConfig();

    std::string method;
    std::string preset;
    ParameterValues
        overrides;  // those of other methods are kept, for when the user returns to them

    std::string name;  // The user may name a contender.

    // These two belong to one drive, and are saved only in a project.
    LoopLabels labels;
    GraphEdits graph_edits;

    /// Trials, sweeps and contenders set this, so that one estimated reference judges them all. It
    /// is never saved.
    std::optional<ParameterValues> pinned_site;

    /// The user's values for the sensor, the ground and registration. The reference is estimated
    /// under them.
    ParameterValues site_settings() const;

    /// Takes the labels and the graph edits of `other` in place of its own.
    void copy_edits_from(const UserConfig& other);
    void clear_edits();
    bool has_edits_of(const UserConfig& other) const;
    bool has_edits() const { return !labels.empty() || !graph_edits.empty(); }

    /// Labels the pair true or false, or takes its label away. Only a true one keeps an added pose.
    void label(const ScanPair& pair, std::optional<bool> is_true);
    void add_loop(const ScanPair& pair, const Pose& T_match_query);

    /// The labels and the added loops of every span.
    std::map<LoopId, bool> all_labels() const;
    std::map<LoopId, AddedLoop> all_added() const;

    /// Fixes the method's threshold, and selects its score. The goal that placed it before is kept
    /// in accept.goal.
    void fix_threshold(Threshold threshold);

    /// The user has given the method a threshold on either score.
    bool has_threshold() const;

    /// Lets the goal place the threshold again.
    void release_threshold();

    /// Takes the goal of `other` in place of its own. A fixed threshold stays fixed.
    void copy_goal_from(UserConfig other);

    /// Drops the values that an edit of the method's file has left without a parameter, or out of
    /// its range. Returns a sentence for each of the latter.
    std::vector<std::string> drop_outdated_values();

    // These throw UsageError for unknown names and values that are not allowed.
    void choose_method(std::string_view name);  // leaves a preset that is for another method
    void choose_preset(std::string_view name);
    void assign(std::string_view name_equals_value);

    bool operator==(const UserConfig&) const = default;
};

/// The parameters that belong to no one method.
const ParameterList& shared_parameters();

/// Throws UsageError, with the nearest name, if there is no such parameter.
const ParameterSpec& find_parameter(std::string_view name);

}  // namespace loopscope
