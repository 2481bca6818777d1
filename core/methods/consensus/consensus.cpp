#include "core/methods/consensus/consensus.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/packing.h"
#include "core/methods/consensus/agreement.h"
#include "core/methods/consensus/aligner.h"
#include "core/methods/consensus/cascade.h"
#include "core/methods/consensus/constants.h"
#include "core/methods/consensus/descriptor.h"
#include "core/methods/consensus/parameters.h"
#include "core/methods/consensus/track.h"
#include "core/preprocess/parameters.h"

namespace loopscope::consensus {
namespace {

const Described& unwrap(const Descriptor& descriptor) {
    return static_cast<const Described&>(descriptor);
}

Cloud2 places_of(const Columns& columns) {
    Cloud2 places(columns.size());
    std::ranges::transform(columns, places.begin(), &Column::place);
    return places;
}

TraceCurve track_curve(double own, std::vector<double> misfits, bool accumulates) {
    TraceCurve curve{.name = "Track",
                     .help =
                         "How badly this pair fits, and the matches of the earlier queries that "
                         "lead up to it. Those count towards the distance.",
                     .x_quantity = {"keyframes back", ""},
                     .y_quantity = {"misfit", ""},
                     .y = std::move(misfits)};
    if (accumulates)
        curve.help +=
            fmt::format(" They cannot lower it if over {:.0f} % of this pair stands in free space.",
                        100 * kMostSupportedConflicts);
    if (!curve.y.empty() && !accumulates)
        curve.chosen = 1 + (std::ranges::min_element(curve.y) - curve.y.begin());
    curve.y.insert(curve.y.begin(), own);
    for (std::size_t back = 0; back < curve.y.size(); ++back)
        curve.x.push_back(static_cast<double>(back));
    return curve;
}

class Consensus : public Method {
public:
    explicit Consensus(ParameterValues settings)
        : settings_(std::move(settings)),
          grid_{settings_[kBevSize], static_cast<float>(settings_[kRange])},
          proposers_(settings_),
          aligner_(grid_, proposers_, settings_[kMaxOffset]) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        auto described = std::make_shared<Described>();
        described->columns = columns_of(scan, grid_, static_cast<float>(settings_[kSensorHeight]),
                                        static_cast<float>(settings_[kLayer]));
        Trace of_ring;
        Trace of_fresco;
        described->ring = proposers_.ring->describe(scan, trace != nullptr ? &of_ring : nullptr);
        described->fresco =
            proposers_.fresco->describe(scan, trace != nullptr ? &of_fresco : nullptr);
        if (trace != nullptr) {
            trace->images = {
                grid_.with_axes({.name = "Structure",
                                 .help = "What is aligned: each cell weighs the square root of the "
                                         "number of height layers that hold a point.",
                                 .pixels = image_of(described->columns, grid_),
                                 .value = {"weight", ""},
                                 .palette = Palette::height}),
                of_ring.images.back(), of_fresco.images.back()};
        }
        return described;
    }

    std::string serialise(const Descriptor& descriptor) const override {
        const Described& described = unwrap(descriptor);
        return pack(described.columns, proposers_.ring->serialise(*described.ring),
                    proposers_.fresco->serialise(*described.fresco));
    }

    DescriptorPointer deserialise(std::string_view bytes) const override {
        auto described = std::make_shared<Described>();
        std::string of_ring;
        std::string of_fresco;
        unpack(bytes, described->columns, of_ring, of_fresco);
        described->ring = proposers_.ring->deserialise(of_ring);
        described->fresco = proposers_.fresco->deserialise(of_fresco);
        return described;
    }

    std::unique_ptr<Index> make_index() const override { return make_pooled_index(proposers_); }

    double rough_distance(const Descriptor& query, const Descriptor& match) const override {
        return proposers_.ring->rough_distance(*unwrap(query).ring, *unwrap(match).ring);
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        return score(unwrap(query), unwrap(match),
                     aligner_.align_coarsely(unwrap(query), unwrap(match)), trace);
    }

    std::vector<Comparison> compare_candidates(
        const Descriptor& query, std::span<const Descriptor* const> candidates) const override {
        std::vector<std::vector<Hypothesis>> coarse;
        std::vector<Hypothesis> leading;
        for (const Descriptor* match : candidates) {
            coarse.push_back(aligner_.align_coarsely(unwrap(query), unwrap(*match)));
            leading.push_back(coarse.back().front());
            leading.back().near_peak =
                std::ranges::max(coarse.back(), {}, &Hypothesis::near_peak).near_peak;
        }
        return run_cascade(
            leading, {settings_[kFinalists], settings_[kMaxOffset]}, [&](std::size_t i) {
                return score(unwrap(query), unwrap(*candidates[i]), coarse[i], nullptr);
            });
    }

    Comparison rescore(const Candidate& pair, std::span<const ComparedQuery> history,
                       Trace* trace) const override {
        if (settings_[kTrackWeight] == 0 || pair.comparison.distance >= kPassedOverDistance)
            return pair.comparison;
        const bool accumulates = settings_[kTrack] == "accumulated";
        const int length = settings_[kTrackLength];
        std::vector<double> misfits =
            follow_track(pair, history,
                         accumulates ? TrackRule{length, settings_[kMaxOffset], kMostSkipped}
                                     : TrackRule{length});
        const double own = pair.comparison.parts[kMisfit];
        double support = accumulates       ? accumulated_misfit(misfits, length)
                         : misfits.empty() ? 1
                                           : std::min(1.0, std::ranges::min(misfits));
        if (accumulates && pair.comparison.parts[kConflicts] > kMostSupportedConflicts)
            support = std::max(support, own);
        Comparison scored = pair.comparison;
        scored.distance = scored.rank_by =
            scored.distance + settings_[kTrackWeight] * (support - own);
        if (trace != nullptr) {
            trace->values.push_back({{"Distance alone", ""}, pair.comparison.distance});
            trace->values.push_back({{"Track", "keyframes"}, static_cast<double>(misfits.size())});
            trace->curves.push_back(track_curve(own, std::move(misfits), accumulates));
        }
        return scored;
    }

    std::size_t history_length() const override { return settings_[kTrackLength]; }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& comparison,
                                                Trace* /*trace*/) const override {
        if (unwrap(*query.descriptor).columns.empty() || unwrap(*match.descriptor).columns.empty())
            return std::nullopt;
        return PlanarEstimate{{comparison.shift_m.x(), comparison.shift_m.y(), comparison.yaw_deg}};
    }

private:
    Comparison score(const Described& query, const Described& match,
                     std::span<const Hypothesis> hypotheses, Trace* trace) const {
        const Columns& from = query.columns;
        const Columns& to = match.columns;
        const ColumnGrid to_grid(to, grid_);
        const Alignment alignment = aligner_.align(query, match, to_grid, hypotheses);
        const Pose2& pose = alignment.T_match_query;
        const Agreement forward = agreement_of(moved(from, pose), to, to_grid, grid_.cell_m());
        const Agreement backward = agreement_of(moved(to, to_planar(to_pose(pose).inverse())), from,
                                                ColumnGrid(from, grid_), grid_.cell_m());

        const double correlation = alignment.surface.peak;
        const double margin = correlation - alignment.surface.runner_up();
        const double shared = (forward.shared + backward.shared) / 2;
        const double conflicts = (forward.conflicts + backward.conflicts) / 2;
        const double offset_m = std::hypot(pose.x, pose.y);
        const double most_m = settings_[kMaxOffset];
        const double misfit = std::max(
            0.0, 1 - kMarginWeight * margin - kSharedWeight * shared + kConflictWeight * conflicts);
        const double distance =
            misfit + (offset_m > most_m ? 1 : kOffsetWeight * offset_m / most_m);
        if (trace != nullptr) {
            trace->images.push_back(surface_image(alignment.surface));
            trace->overlays.push_back(
                {.name = "Overlay",
                 .help = "The columns of both scans after alignment, in the match's frame.",
                 .query = places_of(moved(from, pose)),
                 .match = places_of(to)});
            trace->values = {{{"Correlation", ""}, correlation},
                             {{"… over the runner-up", ""}, margin},
                             {{"Layers shared", "%"}, 100 * shared},
                             {{"In free space", "%"}, 100 * conflicts},
                             {{"Offset", "m"}, offset_m}};
        }
        return {distance, distance, pose.yaw_deg, {pose.x, pose.y}, {misfit, conflicts}};
    }

    TraceImage surface_image(const Surface& surface) const {
        const int half = grid_.size / 2;
        const Axis shifts = Axis::of_samples({"", "m"}, -half * static_cast<double>(grid_.cell_m()),
                                             grid_.cell_m(), grid_.size);
        return {
            .name = "Correlation",
            .help =
                "How well the turned query fits the match at each shift. One sharp peak is a sure "
                "match; a ridge is a corridor.",
            .pixels =
                shift_columns(shift_columns(surface.values, half).transpose(), half).transpose(),
            .rows = {{"x shift", "m"}, shifts.from, shifts.to},
            .columns = {{"y shift", "m"}, shifts.from, shifts.to},
            .value = {"correlation", ""},
            .from_above = true,
            .shows_peak = true};
    }

    ParameterValues settings_;
    TopView grid_;
    Proposers proposers_;
    Aligner aligner_;
};

/// Each value moves from its default as far as the scans call for.
void choose_for_aisles(const ScanProfile& profile, PresetChoices& choices) {
    const auto choose = [&](const Parameter<int>& parameter, double value,
                            const std::string& reason) {
        if (const int whole = static_cast<int>(std::lround(value));
            whole > std::get<int>(parameter.default_value))
            choices.push_back({&parameter, whole, reason});
    };
    const ParameterValues plain;
    const double detail = profile.need_of_detail();
    const std::string cluttered =
        fmt::format("structure covers {:.0f} % of a confined place", 100 * profile.clutter);
    const double cells = std::min(std::lerp(plain[kBevSize], kAisleBevSize, detail),
                                  2 * profile.reach_m / kFinestCellM);
    choose(kBevSize, kBevSizeStep * std::round(cells / kBevSizeStep), cluttered);
    // Flat scans have more candidates already.
    const double candidates =
        std::lerp(plain[kCandidates], kAisleCandidates, profile.is_flat ? 0 : detail);
    choose(kCandidates, candidates, cluttered);
    choose(kFinalists,
           std::lerp(plain[kFinalists], candidates, std::max(detail, profile.need_of_scans())),
           "aisles look alike at a coarse resolution");
}

PresetChoices auto_choices(const ScanProfile& profile) {
    PresetChoices choices = {
        {&kRange, std::clamp(std::round(profile.reach_m), kRange.min, kRange.max),
         fmt::format("structure reaches {:.0f} m", profile.reach_m)},
        {&kTrack, "accumulated", "several matches must agree before a track counts in full"}};
    if (profile.ceiling_m > 0) {
        const double layer_m =
            std::floor(100 * (profile.ceiling_m - kBelowCeilingM) / kLayers + 1e-6) / 100;
        choices.push_back(
            {&kLayer, std::clamp(layer_m, kLayer.min, std::get<double>(kLayer.default_value)),
             fmt::format("the ceiling is {:.1f} m high, and is left out", profile.ceiling_m)});
    }
    if (profile.is_flat)
        choices.push_back({&kCandidates, kFlatCandidates, "corridors have much the same spectrum"});
    if (profile.by_roof_rule && profile.is_sparse_under_roof()) {
        choices.push_back({&kBevSize, kAisleBevSize, "aisles differ only in fine detail"});
        choices.push_back(
            {&kFinalists, kCandidates.default_value, "aisles look alike at a coarse resolution"});
    }
    if (!profile.by_roof_rule) choose_for_aisles(profile, choices);
    return choices;
}

}  // namespace

MethodInfo info() {
    return {.name = "consensus",
            .title = "Consensus",
            .summary =
                "Loopscope's own method. RING and FreSCo propose places and yaws; each is aligned, "
                "and scored by how "
                "well and how distinctly the structure agrees.",
            .is_headline = true,
            .gains_by_submaps = true,
            .parameters = {&kRange, &kBevSize, &kLayer, &kExhaustiveUpTo, &kCandidates, &kFinalists,
                           &kMaxOffset, &kTrack, &kTrackLength, &kTrackWeight, &kThreshold},
            .candidates = &kCandidates,
            .threshold = &kThreshold,
            .finalists = &kFinalists,
            .max_offset = &kMaxOffset,
            .auto_choices = auto_choices,

            .make = make_method<Consensus>,
            .relative = {.road_samples = 1, .unrelated_distance = 1}};
}

}  // namespace loopscope::consensus
