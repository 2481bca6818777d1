#pragma once

#include <array>
#include <cstdint>

#include "core/methods/top_view.h"
#include "core/preprocess/prepared_scan.h"

namespace loopscope::consensus {

/// The structure above one cell.
struct Column {
    Eigen::Vector2f place;     // the mean of its points, which is finer than the cell
    std::uint32_t layers = 0;  // a bit for each height layer that holds a point
    float weight = 0;
};

using Columns = std::vector<Column>;

/// `lift_m` brings the ground to zero. Only the disc that fits in the grid counts.
Columns columns_of(const PreparedScan& scan, const TopView& grid, float lift_m, float layer_m);

Columns moved(Columns columns, const Pose2& T_new_old);

/// The weights, each shared out between the four nearest cells.
Image image_of(const Columns& columns, const TopView& grid);

/// Finds the columns near a place.
class ColumnGrid {
public:
    /// The columns must be those of a scan on this grid, and must outlive this.
    ColumnGrid(const Columns& columns, const TopView& grid);

    /// Calls `visit` with each column in the 3 × 3 cells about the place.
    template <typename Visit>
    void around(const Eigen::Vector2f& place, const Visit& visit) const {
        if (!(place.cwiseAbs().maxCoeff() < range_m_)) return;
        const int centre = cell_of(place);
        // Gathered without branches, since which cells are filled cannot be predicted.
        std::array<const Column*, 9> filled{};
        int count = 0;
        for (const int row : {centre - stride_, centre, centre + stride_}) {
            for (int cell = row - 1; cell <= row + 1; ++cell) {
                filled[count] = cells_[cell];
                count += cells_[cell] != nullptr;
            }
        }
        for (int i = 0; i < count; ++i) visit(*filled[i]);
    }

private:
    int cell_of(const Eigen::Vector2f& place) const {
        const Eigen::Array2i cell = ((place.array() + range_m_) * cells_a_metre_).cast<int>() + 1;
        return cell.x() * stride_ + cell.y();
    }

    float range_m_;
    float cells_a_metre_;
    int stride_;  // with a margin of empty cells
    std::vector<const Column*> cells_;
};

}  // namespace loopscope::consensus
