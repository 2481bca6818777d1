#include "core/preprocess/line_fit_ground.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>

#include "core/geometry/polar_points.h"
#include "core/preprocess/parameters.h"

namespace loopscope {
namespace {

constexpr float kNearestM = 0.5F;
constexpr float kLineSlackM = 0.1F;
constexpr double kSidewaysSearchRad = 0.1;
constexpr std::size_t kFewestLinePoints = 3;
constexpr float kNone = std::numeric_limits<float>::infinity();

struct Limits {
    float ground_z, slope, residual_m, gap_m, start_m;
};

struct Lowest {
    float range_m = 0;
    float z = kNone;
};

/// z = slope · range + intercept, between two ranges.
struct Line {
    float slope = 0;
    float intercept = 0;
    float from_m = kNone;
    float to_m = -kNone;

    float z_at(float range_m) const { return slope * range_m + intercept; }
    bool covers(float range_m) const { return range_m >= from_m && range_m <= to_m; }
};

/// A least-squares line over consecutive points.
class GrowingLine {
public:
    explicit GrowingLine(const Lowest* first) : first_(first) { add_next(); }

    std::size_t size() const { return size_; }
    const Lowest& last() const { return first_[size_ - 1]; }

    void add_next() {
        const Lowest& point = first_[size_++];
        const double range = point.range_m;
        sum_r_ += range;
        sum_z_ += point.z;
        sum_rr_ += range * range;
        sum_rz_ += range * point.z;
    }

    Line line() const {
        const auto n = static_cast<double>(size_);
        const double slope =
            (n * sum_rz_ - sum_r_ * sum_z_) / (n * sum_rr_ - sum_r_ * sum_r_ + 1e-12);
        return {static_cast<float>(slope), static_cast<float>((sum_z_ - slope * sum_r_) / n),
                first_->range_m - kLineSlackM, last().range_m + kLineSlackM};
    }

    /// It must be asked after each point. The line moves little with one more, so the earlier
    /// points are looked at again only when that could have taken one beyond the limit.
    bool is_ground_like(const Limits& limits) {
        constexpr float kRoundingM = 1e-5F;
        const Line fitted = line();
        if (!(std::abs(fitted.slope) <= limits.slope)) return false;
        const auto residual_m = [&](const Lowest& point) {
            return std::abs(fitted.z_at(point.range_m) - point.z);
        };
        const auto moved_m = [&](const Lowest& point) {
            return std::abs(fitted.z_at(point.range_m) - earlier_.z_at(point.range_m));
        };
        most_residual_m_ =
            std::max(most_residual_m_ + std::max(moved_m(*first_), moved_m(last())) + kRoundingM,
                     residual_m(last()));
        earlier_ = fitted;
        if (most_residual_m_ <= limits.residual_m) return true;
        most_residual_m_ = 0;
        for (const Lowest& point : std::span(first_, size_))
            most_residual_m_ = std::max(most_residual_m_, residual_m(point));
        return most_residual_m_ <= limits.residual_m;
    }

private:
    const Lowest* first_;
    std::size_t size_ = 0;
    double sum_r_ = 0, sum_z_ = 0, sum_rr_ = 0, sum_rz_ = 0;
    Line earlier_;
    float most_residual_m_ = kNone;  // No point is further from the earlier line.
};

/// The longest ground line that begins at the first of the points.
GrowingLine grow_line(std::span<const Lowest> points, const Limits& limits) {
    GrowingLine run(points.data());
    for (const Lowest& next : points.subspan(1)) {
        if (next.range_m - run.last().range_m > limits.gap_m) {
            if (run.size() < 2) break;
            if (std::abs(run.line().z_at(next.range_m) - next.z) > 2 * limits.residual_m) break;
        }
        GrowingLine longer = run;
        longer.add_next();
        if (!longer.is_ground_like(limits)) break;
        run = longer;
    }
    return run;
}

std::vector<Line> fit_sector(std::span<const Lowest> points, const Limits& limits) {
    std::vector<Line> lines;
    float ground_z = limits.ground_z;
    while (points.size() >= kFewestLinePoints) {
        std::size_t used = 1;
        if (std::abs(points.front().z - ground_z) <= limits.start_m) {
            const GrowingLine run = grow_line(points, limits);
            if (run.size() >= kFewestLinePoints) {
                lines.push_back(run.line());
                ground_z = lines.back().z_at(run.last().range_m);
                used = run.size() - 1;  // the next line may begin at this one's end
            }
        }
        points = points.subspan(used);
    }
    return lines;
}

/// The ground lines of all sectors, and the search among them.
class GroundLines {
public:
    explicit GroundLines(int sectors)
        : lines_(sectors),
          reach_(std::max(1, static_cast<int>(kSidewaysSearchRad * sectors / (2 * kPi)))) {}

    void set(int sector, std::vector<Line> lines) { lines_[sector] = std::move(lines); }

    /// The covering line of this sector or else of the nearest sector that has one.
    const Line* find(int sector, float range_m) const {
        const auto sectors = static_cast<int>(lines_.size());
        for (int step = 0; step <= 2 * reach_; ++step) {
            const int aside = step % 2 == 0 ? step / 2 : -(step + 1) / 2;
            const int beside = sector + aside;  // It is wrapped without a division, which is slow.
            for (const Line& line : lines_[beside + (beside < 0          ? sectors
                                                     : beside >= sectors ? -sectors
                                                                         : 0)]) {
                if (line.covers(range_m)) return &line;
            }
        }
        return nullptr;
    }

private:
    std::vector<std::vector<Line>> lines_;
    int reach_;
};

}  // namespace

std::vector<std::uint8_t> line_fit_ground(const Cloud& cloud, const ParameterValues& settings) {
    const auto real = [&](const Parameter<double>& p) { return static_cast<float>(settings[p]); };
    const Limits limits{-real(kSensorHeight), real(kGroundSlope), real(kGroundResidual),
                        real(kGroundGap), real(kGroundStart)};
    const int sectors = settings[kGroundSectors];
    const int bins = settings[kGroundBins];
    const float bins_a_metre = static_cast<float>(bins) / (real(kGroundRange) - kNearestM);
    const float band_m = real(kGroundBand);

    // Points out of range go to one spare cell at the end, which never gets a line.
    const PolarPoints polar = to_polar(cloud);
    const int spare = sectors * bins;
    std::vector<int> cells(cloud.size());
    std::vector<Lowest> lowest(spare + 1);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        const float bin = (polar.range_m[i] - kNearestM) * bins_a_metre;
        const auto sector = static_cast<int>(polar.turn[i] * static_cast<float>(sectors));
        const bool inside = bin >= 0 && bin < static_cast<float>(bins);
        cells[i] = inside ? sector * bins + static_cast<int>(bin) : spare;
    }
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        // Which point is lower cannot be predicted, so it is picked by index and not by a branch.
        Lowest& cell = lowest[cells[i]];
        const std::array<Lowest, 2> both = {cell, {polar.range_m[i], cloud[i].z}};
        cell = both[cloud[i].z < cell.z ? 1 : 0];
    }

    GroundLines lines(sectors);
    std::vector<Lowest> filled;
    for (int sector = 0; sector < sectors; ++sector) {
        filled.clear();
        std::ranges::copy_if(
            std::span(lowest).subspan(static_cast<std::size_t>(sector) * bins, bins),
            std::back_inserter(filled), [](const Lowest& point) { return point.z != kNone; });
        lines.set(sector, fit_sector(filled, limits));
    }

    // A cell is far shorter than a line, so its points share the line of its lowest one.
    const Line no_line{.intercept = kNone};
    std::vector<const Line*> cell_lines(spare + 1, &no_line);
    for (int sector = 0; sector < sectors; ++sector) {
        for (int cell = sector * bins; cell < (sector + 1) * bins; ++cell) {
            if (lowest[cell].z == kNone) continue;
            if (const Line* line = lines.find(sector, lowest[cell].range_m))
                cell_lines[cell] = line;
        }
    }
    std::vector<std::uint8_t> is_ground(cloud.size());
    for (std::size_t i = 0; i < cloud.size(); ++i)
        is_ground[i] =
            std::abs(cell_lines[cells[i]]->z_at(polar.range_m[i]) - cloud[i].z) <= band_m;
    return is_ground;
}

}  // namespace loopscope
