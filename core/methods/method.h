#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "core/base/parameter.h"
#include "core/geometry/incremental_kd_tree.h"
#include "core/methods/model.h"
#include "core/methods/score.h"
#include "core/methods/setback.h"
#include "core/methods/trace.h"
#include "core/preprocess/prepared_scan.h"
#include "core/preprocess/scan_profile.h"

namespace loopscope {

/// A method's summary of one scan. Each method derives its own kind, and only it looks inside.
struct Descriptor {
    virtual ~Descriptor() = default;

    /// The memory that the descriptor takes.
    virtual std::size_t bytes() const = 0;
};

using DescriptorPointer = std::shared_ptr<const Descriptor>;

/// Finds likely matches cheaply, so that only a few have to be compared in full. Entries are
/// numbered from 0 in the order in which they are added.
class Index {
public:
    virtual ~Index() = default;
    virtual void add(const DescriptorPointer& descriptor) = 0;

    /// Returns the best `count` of the first `among` entries, best first. It may run on several
    /// threads at once.
    virtual std::vector<Neighbour> shortlist(const Descriptor& query, int count,
                                             int among) const = 0;
};

/// Picks the `count` most similar entries, for an index that scores them all. The distance of each
/// is 1 − similarity.
std::vector<Neighbour> most_similar(const std::vector<float>& similarities, int count);

/// The outcome of comparing two descriptors.
struct Comparison {
    /// A smaller distance is a better match. The threshold applies to it.
    double distance = 0;

    /// A query's best match is the candidate with the smallest value. It is usually the distance.
    double rank_by = 0;

    /// The yaw and shift of T_match_query, if comparing finds them. The pose stage starts from
    /// them.
    double yaw_deg = 0;
    Eigen::Vector2d shift_m = Eigen::Vector2d::Zero();

    /// Partial distances, from which Method::rescore may make the final one.
    std::array<double, 2> parts{};
};

std::vector<double> distances_of(const std::vector<Comparison>& comparisons);

struct Candidate {
    int entry = 0;  // Database entries are numbered in the order of the drive.
    Comparison comparison;
};

/// The candidates that one query was compared with.
struct ComparedQuery {
    std::vector<Candidate> candidates;

    /// The mean and standard deviation of each partial distance, over all that was compared.
    std::array<double, 2> mean{};
    std::array<double, 2> deviation{};
};

/// T_match_query between the levelled frames of the two scans.
struct PlanarEstimate {
    Pose2 pose;
    bool has_translation = true;
};

/// The query or the match of a pair. Its points are loaded on demand, since many methods estimate a
/// pose from the descriptors alone.
struct PairSide {
    const Descriptor* descriptor;
    std::function<std::shared_ptr<const PreparedScan>()> scan;
};

/// A place-recognition method with its parameters fixed. Every function may run on several threads
/// at once. A function that is given a trace also records its intermediate results there.
class Method {
public:
    virtual ~Method() = default;

    virtual DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const = 0;

    /// How many scans describe_each() is best given at once.
    virtual std::size_t batch_size() const { return 1; }
    virtual std::vector<DescriptorPointer> describe_each(
        std::span<const PreparedScan* const> scans) const;

    /// Converts a descriptor to bytes for the disk cache, and back. By default there are no bytes,
    /// and nothing is cached. SerialisableMethod implements both functions.
    virtual std::string serialise(const Descriptor& /*descriptor*/) const { return {}; }
    virtual DescriptorPointer deserialise(std::string_view /*bytes*/) const { return nullptr; }

    /// Makes an empty index. Without one, each query is compared with the whole database.
    virtual std::unique_ptr<Index> make_index() const { return nullptr; }

    /// Compares two descriptors. The distance is infinite for a pair that must not be matched.
    virtual Comparison compare(const Descriptor& query, const Descriptor& match,
                               Trace* trace) const = 0;

    virtual std::vector<Comparison> compare_each(const Descriptor& query,
                                                 std::span<const Descriptor* const> matches) const;

    /// Compares the query with each of its candidates. A method may judge those that cannot win
    /// only roughly, if it ranks them behind the others.
    virtual std::vector<Comparison> compare_candidates(
        const Descriptor& query, std::span<const Descriptor* const> candidates) const {
        return compare_each(query, candidates);
    }

    /// Gives a pair its final score, which may depend on the other comparisons. `history` holds the
    /// drive's queries so far, and the last of them is this pair's own.
    virtual Comparison rescore(const Candidate& pair, std::span<const ComparedQuery> /*history*/,
                               Trace* /*trace*/) const {
        return pair.comparison;
    }

    /// How many of the earlier queries rescore() looks at.
    virtual std::size_t history_length() const { return 0; }

    /// The distance without any costly geometric check. The distance matrix is filled with it.
    virtual double rough_distance(const Descriptor& query, const Descriptor& match) const {
        return compare(query, match, nullptr).distance;
    }

    virtual std::vector<double> rough_distances(const Descriptor& query,
                                                std::span<const Descriptor* const> matches) const;

    /// Says at which of its own stages the method gives up on this pair, if it does.
    virtual std::optional<Setback> setback(const Descriptor& /*query*/,
                                           const Descriptor& /*match*/) const {
        return std::nullopt;
    }

    /// Estimates the relative pose of a compared pair. The default is the comparison's yaw alone.
    virtual std::optional<PlanarEstimate> estimate_pose(const PairSide& /*query*/,
                                                        const PairSide& /*match*/,
                                                        const Comparison& comparison,
                                                        Trace* /*trace*/) const {
        return PlanarEstimate{{.yaw_deg = comparison.yaw_deg}, false};
    }
};

/// The usual value of MethodInfo::make. It passes the model on if the constructor takes one.
template <typename Concrete>
std::unique_ptr<Method> make_method(const ParameterValues& settings, const ModelPointer& model) {
    if constexpr (std::is_constructible_v<Concrete, ParameterValues, ModelPointer>) {
        return std::make_unique<Concrete>(settings, model);
    } else {
        return std::make_unique<Concrete>(settings);
    }
}

/// A choice for the `auto` preset: `factor` times the scans' reach, in whole metres.
PresetChoice range_choice(const Parameter<double>& range, double factor,
                          const ScanProfile& profile);

/// A preset's choice that turns ground removal off. `for_whom` is named in its reason.
PresetChoice keep_ground(std::string_view for_whom);

/// The fixed thresholds that the `auto` preset gives a method. Two thin scans of one place differ
/// more than two dense ones do, so they need a looser threshold.
struct AutoThreshold {
    double thin = 0;
    double dense = 0;
};

/// What the relative score needs to know of a method.
struct RelativeScoring {
    /// How many keyframes of the road a query is compared with. A costly method takes fewer.
    int road_samples = 9;

    /// The distance of two scans that do not fit at all, if the method has one. No denominator is
    /// greater.
    double unrelated_distance = HUGE_VAL;
};

/// Where a user's own method comes from.
struct MethodSource {
    std::filesystem::path file;
    std::vector<std::filesystem::path> dependencies;
    std::string stamp;  // It changes with any of those files, and is part of the cache keys.
};

/// All that the rest of the program knows of a method. Each is listed in
/// config/method_registry.cpp.
struct MethodInfo {
    std::string name;  // It is also the prefix of the method's parameters.
    std::string title;
    std::string summary;

    /// The paper in full. It is empty for a method that has none.
    std::string citation;

    bool is_headline = false;  // Compare runs it without being asked.
    /// `auto` then accumulates submaps of narrow scans, and of sparse ones of a confined place.
    bool gains_by_submaps = false;
    /// Its authors run it on submaps, so its own presets choose them for any scans.
    bool works_on_submaps = false;
    bool gives_pose = true;                      // If not, a loop without a pose is no failure.
    ParameterList parameters;                    // Their defaults are the paper's.
    const Parameter<int>* candidates = nullptr;  // This is null if every keyframe is scored.
    const Parameter<double>* threshold;

    /// How many of the candidates are compared in full, for a method that first compares them
    /// roughly.
    const Parameter<int>* finalists = nullptr;

    /// The distance beyond which the method counts a match as false. It follows the protocol's
    /// radius.
    const Parameter<double>* max_offset = nullptr;

    /// The traced image that the method is known by. If this is empty, it is the first.
    std::string key_image;

    /// The shared parameters that the paper sets to something other than their defaults.
    PresetChoices paper_choices;

    /// The values that the `auto` preset picks for scans with this profile.
    std::function<PresetChoices(const ScanProfile&)> auto_choices;

    /// Without this, `auto` leaves the threshold at its default.
    std::optional<AutoThreshold> auto_threshold;

    /// The thresholds for another scale of distance, which the user may choose over `auto`'s.
    std::optional<std::pair<Condition, AutoThreshold>> other_auto_threshold;

    /// This is set for a method that needs a trained model.
    std::optional<ModelTraining> model_training;

    // Each of the next three functions may be null.

    /// Reads results that another program computed. They then serve as the method's model.
    ModelPointer (*read_results)(const ParameterValues& settings,
                                 const ScanCounts& counts) = nullptr;

    /// Names the two Comparison::parts, if they are worth showing separately.
    std::vector<std::string> (*part_names)(const ParameterValues& settings) = nullptr;

    /// Says what the method loses on scans without intensity, as the end of a sentence. The text is
    /// empty if it loses nothing.
    std::string (*without_intensity)(const ParameterValues& settings) = nullptr;

    /// Says the same of a 2-D LiDAR's scans, if the method needs height.
    std::string without_height;

    /// Makes the method. The model may be null while it is still being trained, so that a pair can
    /// be inspected. The distance is then NaN.
    std::function<std::unique_ptr<Method>(const ParameterValues&, const ModelPointer&)> make;

    RelativeScoring relative;
    const Parameter<double>* relative_threshold = nullptr;  // The registry declares it.

    std::optional<MethodSource> source;  // This is empty for a built-in method.

    const Parameter<double>& threshold_on(Score score) const {
        return *(score == Score::raw ? threshold : relative_threshold);
    }

    /// Returns nothing unless the parameter is one of the two thresholds.
    std::optional<Score> score_limited_by(const ParameterSpec& parameter) const {
        if (&parameter == threshold) return Score::raw;
        return &parameter == relative_threshold ? std::optional(Score::relative) : std::nullopt;
    }

    bool has_trainer() const { return model_training && model_training->has_trainer; }
};

}  // namespace loopscope
