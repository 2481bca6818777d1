#pragma once

#include "core/base/parameter.h"
#include "core/methods/polar_view.h"

namespace loopscope::scan_context {

/// What Scan Context and Scan Context++ keep of an image of heights.
struct Context {
    Context() = default;
    explicit Context(const Image& heights_m);

    Image unit_columns;  // the heights, with each filled column scaled to length 1
    Image filled;        // one row: 1 where the column has any height
    Image column_means;  // one row

    friend auto members_of(Context& one) {
        return std::tie(one.unit_columns, one.filled, one.column_means);
    }
    std::size_t bytes() const {
        return bytes_of(unit_columns) + bytes_of(filled) + bytes_of(column_means);
    }
};

constexpr float kEmptyCell = -1e30F;

inline void keep_highest(float& cell, const Point& point) {
    cell = std::max(cell, point.z);
}

/// What is added to a point's z.
double lift_m(double sensor_height_m);

/// Heights from a little below the ground, and 0 in the empty cells.
Image lifted(const Image& highest_z, double sensor_height_m);

/// The mean of each row, which no column shift changes.
std::vector<float> retrieval_key(const Image& heights_m);

struct ShiftSearch {
    std::vector<float> distances;  // 1 − the mean cosine over the columns that are filled in both
    std::vector<float> shared;     // the number of those columns
    int best = 0;

    double distance() const { return distances[best]; }
};

/// Picks the best within `ratio` of all shifts, about the one that aligns the column means.
ShiftSearch search_shifts(const Context& query, const Context& match, double ratio = 1);

/// The query at this shift less the match; it has no axes yet.
TraceImage difference_image(const Context& query, const Context& match, int shift);

}  // namespace loopscope::scan_context
