#include "core/methods/consensus/consensus.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/packing.h"
#include "core/methods/consensus/agreement.h"
#include "core/methods/consensus/correlator.h"
#include "core/methods/consensus/descriptor.h"
#include "core/methods/consensus/parameters.h"
#include "core/methods/consensus/track.h"
#include "core/preprocess/parameters.h"

namespace loopscope::consensus {
namespace {

/// Yaws that are nearer than this to each other are tried once.
constexpr double kSameYawDeg = 3;

// The score. A corridor correlates well at many shifts, so it is the peak's margin that counts.
constexpr double kMarginWeight = 2.0 / 3;
constexpr double kSharedWeight = 1.0 / 3;
constexpr double kConflictWeight = 4.0 / 3;
constexpr double kOffsetWeight = 0.05;  // of two keyframes that fit alike, the nearer wins

const Described& unwrap(const Descriptor& descriptor) {
    return static_cast<const Described&>(descriptor);
}

struct Alignment {
    Pose2 T_match_query;
    Surface surface;  // at that pose's yaw
};

Cloud2 places_of(const Columns& columns) {
    Cloud2 places(columns.size());
    std::ranges::transform(columns, places.begin(), &Column::place);
    return places;
}

TraceCurve track_curve(double own, std::vector<double> misfits) {
    TraceCurve curve{.name = "Track",
                     .help =
                         "How badly this pair fits, and the matches of the earlier queries that "
                         "lead up to it. The best of those has a say in the distance.",
                     .x_quantity = {"keyframes back", ""},
                     .y_quantity = {"misfit", ""},
                     .y = std::move(misfits)};
    if (!curve.y.empty()) curve.chosen = 1 + (std::ranges::min_element(curve.y) - curve.y.begin());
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
          correlator_(grid_) {}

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
        const Columns& from = unwrap(query).columns;
        const Columns& to = unwrap(match).columns;
        const ColumnGrid to_grid(to, grid_);
        const Alignment alignment = align(unwrap(query), unwrap(match), to_grid);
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
        return {distance, distance, pose.yaw_deg, {pose.x, pose.y}, {misfit, 0}};
    }

    Comparison rescore(const Candidate& pair, std::span<const ComparedQuery> history,
                       Trace* trace) const override {
        if (settings_[kTrackWeight] == 0) return pair.comparison;
        std::vector<double> misfits = follow_track(pair, history, settings_[kTrackLength]);
        const double support = misfits.empty() ? 1 : std::min(1.0, std::ranges::min(misfits));
        const double own = pair.comparison.parts[kMisfit];
        Comparison scored = pair.comparison;
        scored.distance = scored.rank_by =
            scored.distance + settings_[kTrackWeight] * (support - own);
        if (trace != nullptr) {
            trace->values.push_back({{"Distance alone", ""}, pair.comparison.distance});
            trace->values.push_back({{"Track", "keyframes"}, static_cast<double>(misfits.size())});
            trace->curves.push_back(track_curve(own, std::move(misfits)));
        }
        return scored;
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& comparison,
                                                Trace* /*trace*/) const override {
        if (unwrap(*query.descriptor).columns.empty() || unwrap(*match.descriptor).columns.empty())
            return std::nullopt;
        return PlanarEstimate{{comparison.shift_m.x(), comparison.shift_m.y(), comparison.yaw_deg}};
    }

private:
    /// Each proposer knows its yaw only up to a half turn.
    std::vector<double> trial_yaws(const Described& query, const Described& match) const {
        const double by_ring = proposers_.ring->compare(*query.ring, *match.ring, nullptr).yaw_deg;
        const double by_fresco =
            proposers_.fresco->compare(*query.fresco, *match.fresco, nullptr).yaw_deg;
        if (std::abs(std::remainder(by_ring - by_fresco, 180)) < kSameYawDeg) return {by_ring};
        return {by_ring, by_fresco};
    }

    Alignment align(const Described& query, const Described& match,
                    const ColumnGrid& match_grid) const {
        const ComplexImage target = correlator_.spectrum_of(match.columns);
        const auto spectrum_at = [&](const Pose2& pose) {
            return correlator_.spectrum_of(moved(query.columns, pose));
        };
        Pose2 best;
        float best_peak = -1;
        const auto consider = [&](const ComplexImage& spectrum, double yaw_deg, float shift_m) {
            const Surface surface = correlator_.correlate(spectrum, target);
            if (surface.peak <= best_peak) return;
            best = {surface.peak_m.x() + shift_m, surface.peak_m.y() + shift_m, yaw_deg};
            best_peak = surface.peak;
        };
        for (const double yaw_deg : trial_yaws(query, match)) {
            const ComplexImage spectrum = spectrum_at({.yaw_deg = yaw_deg});
            consider(spectrum, yaw_deg, 0);
            // The conjugate is the image turned by 180° about its first cell, one cell off a turn
            // about its centre.
            consider(spectrum.conjugate(), yaw_deg + 180, grid_.cell_m());
        }
        best = settle(query.columns, match_grid, best, grid_.cell_m());
        // Only the part of the shift within a cell is applied, so that nothing leaves the image.
        const Pose2 within_cell{std::remainder(best.x, grid_.cell_m()),
                                std::remainder(best.y, grid_.cell_m()), best.yaw_deg};
        return {best, correlator_.correlate(spectrum_at(within_cell), target)};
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
    Correlator correlator_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    return {{&kRange, std::clamp(std::round(profile.reach_m), kRange.min, kRange.max),
             fmt::format("structure reaches {:.0f} m", profile.reach_m)}};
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
            .parameters = {&kRange, &kBevSize, &kLayer, &kExhaustiveUpTo, &kCandidates, &kMaxOffset,
                           &kTrackLength, &kTrackWeight, &kThreshold},
            .candidates = &kCandidates,
            .threshold = &kThreshold,
            .max_offset = &kMaxOffset,
            .auto_choices = auto_choices,
            .make = make_method<Consensus>};
}

}  // namespace loopscope::consensus
