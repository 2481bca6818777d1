#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "core/base/parameter.h"
#include "core/geometry/growing_tree.h"
#include "core/methods/model.h"
#include "core/methods/trace.h"
#include "core/preprocess/prepared_scan.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {

/// What a method keeps of one scan. Only that method looks inside.
struct Descriptor {
    virtual ~Descriptor() = default;
    virtual std::size_t bytes() const = 0;
};

using DescriptorPointer = std::shared_ptr<const Descriptor>;

/// Finds likely matches cheaply. Entries are numbered in the order of adding.
class Index {
public:
    virtual ~Index() = default;
    virtual void add(const DescriptorPointer& descriptor) = 0;

    /// The best `count` of the first `among` entries, best first. May run on several threads.
    virtual std::vector<Neighbour> shortlist(const Descriptor& query, int count,
                                             int among) const = 0;
};

/// For an index that scores every entry: the best `count`, at the distance 1 − similarity.
std::vector<Neighbour> most_similar(const std::vector<float>& similarities, int count);

struct Comparison {
    double distance = 0;  // smaller is better; the threshold applies to it
    double rank_by = 0;   // picks the best of a query's candidates; usually the distance
    double yaw_deg = 0;   // of T_match_query, for the method's own pose stage
    Eigen::Vector2d shift_m = Eigen::Vector2d::Zero();  // likewise, if comparing finds it
    std::array<double, 2> parts{};  // distances that Method::in_context makes the final one from
};

struct Candidate {
    int entry = 0;  // of the database, which is in the order of the drive
    Comparison comparison;
};

/// What comparing gave for one query.
struct ComparedQuery {
    std::vector<Candidate> candidates;

    // Of each part, over all that was compared.
    std::array<double, 2> mean{};
    std::array<double, 2> deviation{};
};

/// T_match_query between the level frames.
struct PlanarEstimate {
    Pose2 pose;
    bool has_translation = true;
};

/// One side of a pair. The scan is fetched on demand, since many methods have no need of it.
struct Place {
    const Descriptor* descriptor;
    std::function<std::shared_ptr<const PreparedScan>()> scan;
};

/// A place-recognition method with its settings fixed. Every function may run on several threads.
/// Given a trace, the same code also shows its work; given null, it does not.
class Method {
public:
    virtual ~Method() = default;

    virtual DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const = 0;

    /// A descriptor as bytes for the disk cache, and back; see StoringMethod. No bytes keep it out.
    virtual std::string stored(const Descriptor& /*descriptor*/) const { return {}; }
    virtual DescriptorPointer restored(std::string_view /*bytes*/) const { return nullptr; }

    /// Null for a method that compares each query with the whole database.
    virtual std::unique_ptr<Index> make_index() const { return nullptr; }

    /// The distance is infinite for a pair that must not be matched.
    virtual Comparison compare(const Descriptor& query, const Descriptor& match,
                               Trace* trace) const = 0;

    /// A pair's final score, in the light of the other comparisons. `so_far` holds the drive's
    /// queries up to this pair's own, which is the last.
    virtual Comparison in_context(const Candidate& pair, std::span<const ComparedQuery> /*so_far*/,
                                  Trace* /*trace*/) const {
        return pair.comparison;
    }

    /// For comparing everything with everything: the distance before any costly geometric check.
    virtual double rough_distance(const Descriptor& query, const Descriptor& match) const {
        return compare(query, match, nullptr).distance;
    }

    /// Unless a method knows better, it is the comparison's yaw alone.
    virtual std::optional<PlanarEstimate> estimate_pose(const Place& /*query*/,
                                                        const Place& /*match*/,
                                                        const Comparison& comparison,
                                                        Trace* /*trace*/) const {
        return PlanarEstimate{{.yaw_deg = comparison.yaw_deg}, false};
    }
};

template <typename Concrete>
std::unique_ptr<Method> make_method(const Settings& settings, const ModelPointer& model) {
    if constexpr (std::is_constructible_v<Concrete, Settings, ModelPointer>) {
        return std::make_unique<Concrete>(settings, model);
    } else {
        return std::make_unique<Concrete>(settings);
    }
}

/// `factor` times the scans' reach, in whole metres, for an `auto` preset.
PresetChoice range_choice(const Parameter<double>& range, double factor,
                          const ScanProfile& profile);

/// Turns ground removal off.
PresetChoice keep_ground(std::string_view for_whom);

/// A method's line in the registry.
struct MethodInfo {
    std::string name;  // also the prefix of its parameters
    std::string title;
    std::string summary;
    bool is_headline = false;                    // the window compares it unasked
    bool gives_pose = true;                      // if not, a loop without one is no failure
    ParameterList parameters;                    // their defaults are the paper's
    const Parameter<int>* candidates = nullptr;  // null if every keyframe is scored
    const Parameter<double>* threshold;

    /// Shared parameters that the paper sets otherwise than by default.
    PresetChoices paper_choices;
    PresetChoices (*auto_choices)(const ScanProfile& profile);
    std::optional<Learning> learning;

    // Each of these three may be null.

    /// For a method whose results were computed elsewhere: reads them as its model.
    ModelPointer (*read_results)(const Settings& settings, const ScanCounts& counts) = nullptr;

    /// The names of Comparison::parts, if they are two distances that are worth seeing apart.
    std::vector<std::string> (*part_names)(const Settings& settings) = nullptr;

    /// What the method does with scans that have no intensity, to end a sentence; empty if it loses
    /// nothing.
    std::string (*without_intensity)(const Settings& settings) = nullptr;

    /// Until its model is ready, a method that learns can be made without it to inspect a pair. It
    /// then gives the distance NaN.
    std::unique_ptr<Method> (*make)(const Settings& settings, const ModelPointer& model);
};

}  // namespace loopscope
