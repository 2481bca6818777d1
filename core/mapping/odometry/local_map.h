#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/cloud.h"
#include "core/geometry/pose.h"

namespace loopscope {

/// A point of the map with the surface around it.
struct Surfel {
    Eigen::Vector3f position;

    /// It is about 1 across the surface and 0 along it. A pole has two directions across it.
    Eigen::Matrix3f information;
};

/// The points of the latest scans, in a grid of cells that wraps around as the sensor moves. Its
/// memory is bounded, however long the drive is.
class LocalMap {
public:
    /// No two points of a cell are much nearer than `voxel_m`. In a flat map, a line is a wall.
    explicit LocalMap(float voxel_m, bool is_flat = false);

    float voxel_m() const { return voxel_m_; }

    /// Adds a scan's points, which are in the world's frame. `travel_m` is how far the sensor has
    /// come. What it has not seen for a while is forgotten, so that drift leaves no double walls.
    void insert(const Cloud& points, float travel_m);
    void clear();

    /// Returns null if no point is within a cell's side, which is three voxels. The pointer is
    /// valid until the map changes.
    const Surfel* nearest(const Eigen::Vector3f& place);

    std::size_t bytes() const;

private:
    static constexpr int kSide = 128;
    static constexpr int kHeight = 64;
    static constexpr int kCellPoints = 20;
    static constexpr std::int32_t kNoCell = -1;

    struct Cell {
        Eigen::Array3i key;
        int count = 0;
        float seen_at_m = 0;
        std::array<Eigen::Vector3f, kCellPoints> points;
        std::array<std::uint8_t, kCellPoints> hits;  // This is 1 unless the map is flat.
    };

    /// A surface is fitted when it is first asked for, and again once the map has grown.
    struct FittedSurfel : Surfel {
        int fresh_until = -1;
    };

    Eigen::Array3i key_of(const Eigen::Vector3f& place) const;
    static std::size_t slot_of(const Eigen::Array3i& key);
    Cell& cell_for(const Eigen::Array3i& key);
    void forget_before(float travel_m);
    void fit_surface(const Eigen::Vector3f& point, FittedSurfel& surfel) const;

    /// Calls visit(cell's index) for each cell around the place that comes within the square root
    /// of `squared_m2`, which the visitor may lower.
    template <typename Visit>
    void visit_cells(const Eigen::Vector3f& place, const float& squared_m2,
                     const Visit& visit) const;

    float voxel_m_;
    float cell_m_;
    bool is_flat_;
    int scans_ = 0;
    std::vector<std::int32_t> slots_;
    std::vector<Cell> cells_;
    std::vector<std::array<FittedSurfel, kCellPoints>> surfels_;  // These are in the cells' order.
    std::vector<std::int32_t> free_cells_;
};

}  // namespace loopscope
