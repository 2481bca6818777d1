#include "core/mapping/odometry/local_map.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <utility>

namespace loopscope {
namespace {

// These lengths are in voxels.
constexpr float kCellVoxels = 3;
constexpr float kMinGapVoxels = 0.63F;
constexpr float kMemoryTravelVoxels = 100;
constexpr float kNoiseVoxels = 0.14F;

constexpr int kScansBetweenForgetting = 8;

// A surface with fewer neighbours has no direction, and counts little.
constexpr float kMinSurfacePoints = 5;
constexpr float kMinLinePoints = 3;
constexpr float kLonePointInformation = 0.02F;

// A flat map has few points on a wall, so each is the mean of up to this many returns.
constexpr int kMaxHits = 20;

// A surface with this many neighbours is not fitted again for a few scans.
constexpr float kSettledPoints = 12;
constexpr int kSettledScans = 3;

// A surface is a plane if the weight along it is below this share of that across it.
constexpr float kMaxInPlaneShare = 0.3F;

}  // namespace

LocalMap::LocalMap(float voxel_m, bool is_flat)
    : voxel_m_(voxel_m),
      cell_m_(kCellVoxels * voxel_m),
      is_flat_(is_flat),
      slots_(std::size_t{kSide} * kSide * kHeight, kNoCell) {}

Eigen::Array3i LocalMap::key_of(const Eigen::Vector3f& place) const {
    const Eigen::Array3f cells = place.array() / cell_m_;
    const Eigen::Array3i truncated = cells.cast<int>();
    return truncated - (truncated.cast<float>() > cells).cast<int>();
}

std::size_t LocalMap::slot_of(const Eigen::Array3i& key) {
    return ((key.x() & (kSide - 1)) * kSide + (key.y() & (kSide - 1))) * kHeight +
           (key.z() & (kHeight - 1));
}

LocalMap::Cell& LocalMap::cell_for(const Eigen::Array3i& key) {
    std::int32_t& index = slots_[slot_of(key)];
    if (index != kNoCell && (cells_[index].key == key).all()) return cells_[index];
    if (index == kNoCell && free_cells_.empty()) {
        index = static_cast<std::int32_t>(cells_.size());
        cells_.emplace_back();
        surfels_.emplace_back();
    } else if (index == kNoCell) {
        index = free_cells_.back();
        free_cells_.pop_back();
    }
    // A cell from the far side of the grid gives way.
    cells_[index].key = key;
    cells_[index].count = 0;
    return cells_[index];
}

void LocalMap::insert(const Cloud& points, float travel_m) {
    const float squared_gap_m2 = kMinGapVoxels * kMinGapVoxels * voxel_m_ * voxel_m_;
    for (const Point& measured : points) {
        const Eigen::Vector3f point(measured.x, measured.y, measured.z);
        Cell& cell = cell_for(key_of(point));
        cell.seen_at_m = travel_m;
        const auto is_near = [&](const Eigen::Vector3f& other) {
            return (other - point).squaredNorm() < squared_gap_m2;
        };
        const auto kept = std::span(cell.points).first(cell.count);
        if (cell.count == kCellPoints && !is_flat_) continue;
        if (const auto near = std::ranges::find_if(kept, is_near); near != kept.end()) {
            std::uint8_t& hits = cell.hits[near - kept.begin()];
            if (is_flat_ && hits < kMaxHits) *near += (point - *near) / ++hits;
            continue;
        }
        if (cell.count == kCellPoints) continue;
        cell.hits[cell.count] = 1;
        surfels_[&cell - cells_.data()][cell.count].fresh_until = -1;
        cell.points[cell.count++] = point;
    }
    if (++scans_ % kScansBetweenForgetting == 0)
        forget_before(travel_m - kMemoryTravelVoxels * voxel_m_);
}

void LocalMap::forget_before(float travel_m) {
    for (Cell& cell : cells_) {
        if (cell.count == 0 || cell.seen_at_m >= travel_m) continue;
        cell.count = 0;
        free_cells_.push_back(std::exchange(slots_[slot_of(cell.key)], kNoCell));
    }
}

void LocalMap::clear() {
    forget_before(HUGE_VALF);
}

template <typename Visit>
void LocalMap::visit_cells(const Eigen::Vector3f& place, const float& squared_m2,
                           const Visit& visit) const {
    // The place's own cell goes first, since it rules most others out.
    constexpr std::array kOffsets = {0, -1, 1};
    const Eigen::Array3i own = key_of(place);
    const Eigen::Array3f inside = place.array() - own.cast<float>() * cell_m_;
    const std::array<Eigen::Array3f, 3> gaps_m2 = {Eigen::Array3f::Zero(), inside.square(),
                                                   (cell_m_ - inside).square()};
    for (int x = 0; x < 3; ++x) {
        for (int y = 0; y < 3; ++y) {
            const float across_m2 = gaps_m2[x].x() + gaps_m2[y].y();
            for (int z = 0; z < 3 && across_m2 < squared_m2; ++z) {
                if (across_m2 + gaps_m2[z].z() >= squared_m2) continue;
                const std::int32_t index =
                    slots_[slot_of(own + Eigen::Array3i(kOffsets[x], kOffsets[y], kOffsets[z]))];
                if (index != kNoCell) visit(index);
            }
        }
    }
}

const Surfel* LocalMap::nearest(const Eigen::Vector3f& place) {
    float best_m2 = cell_m_ * cell_m_;
    std::int32_t best_cell = kNoCell;
    int best_point = 0;
    visit_cells(place, best_m2, [&](std::int32_t index) {
        const Cell& cell = cells_[index];
        for (int i = 0; i < cell.count; ++i) {
            const float squared_m2 = (cell.points[i] - place).squaredNorm();
            if (squared_m2 >= best_m2) continue;
            best_m2 = squared_m2;
            best_cell = index;
            best_point = i;
        }
    });
    if (best_cell == kNoCell) return nullptr;
    FittedSurfel& surfel = surfels_[best_cell][best_point];
    if (surfel.fresh_until < scans_) fit_surface(cells_[best_cell].points[best_point], surfel);
    return &surfel;
}

void LocalMap::fit_surface(const Eigen::Vector3f& point, FittedSurfel& surfel) const {
    const float squared_m2 = cell_m_ * cell_m_;
    float count = 0;
    Eigen::Vector3f sum = Eigen::Vector3f::Zero();
    Eigen::Matrix3f squares = Eigen::Matrix3f::Zero();
    visit_cells(point, squared_m2, [&](std::int32_t index) {
        const Cell& cell = cells_[index];
        for (int i = 0; i < cell.count; ++i) {
            const Eigen::Vector3f offset = cell.points[i] - point;
            if (offset.squaredNorm() > squared_m2) continue;
            const Eigen::Vector3f weighted = cell.hits[i] * offset;
            count += static_cast<float>(cell.hits[i]);
            sum += weighted;
            squares += weighted * offset.transpose();
        }
    });
    surfel.position = point;
    surfel.fresh_until = scans_ + (count < kSettledPoints ? 0 : kSettledScans);
    if (count < (is_flat_ ? kMinLinePoints : kMinSurfacePoints)) {
        surfel.information = kLonePointInformation * Eigen::Matrix3f::Identity();
        return;
    }
    if (is_flat_) squares(2, 2) = count * squared_m2;  // This stands for the wall's height.
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3f> solver;
    solver.computeDirect((squares - sum * sum.transpose() / count) / (count - 2));
    const float noise_m2 = kNoiseVoxels * kNoiseVoxels * voxel_m_ * voxel_m_;
    Eigen::Array3f weights = noise_m2 / (solver.eigenvalues().array().max(0) + noise_m2);
    // Any pull along a plane would draw a scan towards the rings of the scans before it.
    if (weights[1] < kMaxInPlaneShare * weights[0]) weights.tail<2>() = 0;
    if (is_flat_) {
        const Eigen::Vector3f normal = solver.eigenvectors().col(0);
        surfel.position += normal * normal.dot(sum / count);
    }
    surfel.information =
        solver.eigenvectors() * weights.matrix().asDiagonal() * solver.eigenvectors().transpose();
}

std::size_t LocalMap::bytes() const {
    return slots_.size() * sizeof slots_[0] + cells_.size() * (sizeof(Cell) + sizeof surfels_[0]);
}

}  // namespace loopscope
