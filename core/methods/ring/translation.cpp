#include "core/methods/ring/translation.h"

#include <algorithm>
#include <cmath>

#include "core/imaging/filters.h"
#include "core/imaging/peak.h"
#include "core/imaging/radon.h"
#include "core/imaging/shift_scores.h"
#include "core/methods/ring/descriptor.h"
#include "core/methods/ring/parameters.h"

namespace loopscope::ring {
namespace {

constexpr double kOutlineSigmaCells = 2;
constexpr int kMostTrialRows = 60;

/// One trial yaw, with the translation that it leads to. Lengths are in cells.
struct Trial {
    double yaw_deg = 0;
    std::vector<double> shifts;
    Sinusoid sinusoid;
    double agreement = 0;  // the rows' mean correlation at the sinusoid
};

Eigen::MatrixX2d directions_of(Eigen::Index rows) {
    const Eigen::ArrayXd theta =
        Eigen::ArrayXd::LinSpaced(rows, 0, kPi - kPi / static_cast<double>(rows));
    Eigen::MatrixX2d directions(rows, 2);
    directions << theta.cos(), theta.sin();
    return directions;
}

/// Each row at zero mean and unit length.
Image rows_to_correlate(const Image& bev, double first_deg, const ParameterValues& settings) {
    Image rows = radon_transform(bev, settings[kAngles], first_deg);
    if (settings[kSharpen]) rows -= blur_along_rows(rows, kOutlineSigmaCells);
    rows.colwise() -= rows.rowwise().mean().eval();
    return rows.colwise() / rows.square().rowwise().sum().sqrt().max(1e-20F).eval();
}

Trial try_yaw(double yaw_deg, const Image& turned_query, const Image& match,
              const ParameterValues& settings) {
    const auto offsets = static_cast<double>(match.cols());
    Trial trial{yaw_deg};
    std::vector<std::vector<float>> correlations;
    for (Eigen::Index row = 0; row < match.rows(); ++row) {
        correlations.push_back(dot_over_shifts(turned_query.row(row), match.row(row)));
        trial.shifts.push_back(std::remainder(circular_peak(correlations.back()).place, offsets));
    }
    trial.sinusoid = fit_sinusoid(trial.shifts, settings[kInlier]);
    const Eigen::VectorXd fitted = directions_of(match.rows()) * trial.sinusoid.t;
    for (Eigen::Index row = 0; row < match.rows(); ++row) {
        const auto shift =
            (std::lround(std::remainder(fitted[row], offsets)) + match.cols()) % match.cols();
        trial.agreement += correlations[row][shift] / static_cast<double>(match.rows());
    }
    return trial;
}

void show(const Trial& best, const Trial* twin, double cell_m, Trace& trace) {
    TraceCurve curve{
        .name = "Row shifts",
        .help =
            "How far each row of the query's sinogram must move to fit the match's. A translation "
            "makes these a sinusoid, whose amplitude and phase give it.",
        .x_quantity = {"angle", "°"},
        .y_quantity = {"shift", "m"}};
    const Eigen::VectorXd fitted = directions_of(std::ssize(best.shifts)) * best.sinusoid.t;
    for (std::size_t row = 0; row < best.shifts.size(); ++row) {
        curve.x.push_back(180.0 * static_cast<double>(row) /
                          static_cast<double>(best.shifts.size()));
        curve.y.push_back(cell_m * fitted[static_cast<Eigen::Index>(row)]);
        curve.samples.push_back(
            {curve.x.back(), cell_m * best.shifts[row], best.sinusoid.is_inlier[row]});
    }
    trace.curves.push_back(std::move(curve));
    trace.values.push_back(
        {{"Rows on the sinusoid", ""},
         static_cast<double>(std::ranges::count(best.sinusoid.is_inlier, true))});
    trace.values.push_back({{"Row correlation", ""}, best.agreement});
    if (twin != nullptr) trace.values.push_back({{"… of the 180° twin", ""}, twin->agreement});
}

}  // namespace

Sinusoid fit_sinusoid(const std::vector<double>& shifts, double inlier_limit) {
    const auto rows = std::ssize(shifts);
    const Eigen::MatrixX2d directions = directions_of(rows);
    const Eigen::Map<const Eigen::VectorXd> observed(shifts.data(), rows);
    const auto misfit = [&](const Eigen::Vector2d& t) {
        return ((directions * t - observed) / inlier_limit).array().square().eval();
    };

    // Two rows fix a sinusoid. There are so few pairs that none need be drawn at random.
    Sinusoid best;
    double least = HUGE_VAL;
    const auto step = std::max<Eigen::Index>(1, rows / kMostTrialRows);
    for (Eigen::Index i = 0; i < rows; i += step) {
        for (Eigen::Index j = i + step; j < rows; j += step) {
            Eigen::Matrix2d pair;
            pair << directions.row(i), directions.row(j);
            const Eigen::Vector2d t = pair.inverse() * Eigen::Vector2d(shifts[i], shifts[j]);
            if (const double cost = misfit(t).min(1).sum(); cost < least)
                std::tie(best.t, least) = std::pair(t, cost);
        }
    }
    for (int round = 0; round < 2; ++round) {
        const Eigen::MatrixX2d kept =
            (misfit(best.t) <= 1).cast<double>().matrix().asDiagonal() * directions;
        const Eigen::Matrix2d normal = kept.transpose() * kept;
        if (normal.determinant() > 1e-9) best.t = normal.inverse() * (kept.transpose() * observed);
    }
    for (const double relative : misfit(best.t)) best.is_inlier.push_back(relative <= 1);
    return best;
}

std::optional<PlanarEstimate> solve_pose(const Image& query_bev, const Image& match_bev,
                                         double yaw_deg, bool try_twin,
                                         const ParameterValues& settings, Trace* trace) {
    if ((query_bev == 0).all() || (match_bev == 0).all()) return std::nullopt;
    // S_match(θ, τ) = S_query(θ − yaw, τ − t_x·cos θ − t_y·sin θ)
    const Image match = rows_to_correlate(match_bev, 0, settings);
    const Image query = rows_to_correlate(query_bev, -yaw_deg, settings);
    Trial best = try_yaw(yaw_deg, query, match, settings);
    Trial twin;
    if (try_twin) {
        twin = try_yaw(yaw_deg + 180, query.rowwise().reverse(), match, settings);
        if (twin.agreement > best.agreement) std::swap(best, twin);
    }
    const double cell_m = grid_of(settings).cell_m();
    if (trace != nullptr) show(best, try_twin ? &twin : nullptr, cell_m, *trace);
    return PlanarEstimate{
        {cell_m * best.sinusoid.t.x(), cell_m * best.sinusoid.t.y(), wrap_degrees(best.yaw_deg)}};
}

}  // namespace loopscope::ring
