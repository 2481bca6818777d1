#pragma once

#include <QLineF>
#include <cstdint>
#include <unordered_set>

namespace loopscope::ui {

/// Lets through only the first mark of each spot, so that drawing takes time by the view's size and
/// not the drive's.
class PixelSieve {
public:
    bool passes(const QLineF& line) {
        return seen_.insert(cell_of(line.p1()) << 32 | cell_of(line.p2())).second;
    }
    bool passes(const QPointF& point) { return passes(QLineF(point, point)); }

private:
    static std::uint64_t cell_of(const QPointF& point) {
        constexpr double kCellPx = 2;
        const auto index = [](double px) {
            return static_cast<std::uint64_t>(static_cast<std::int64_t>(px / kCellPx)) & 0xFFFF;
        };
        return index(point.x()) << 16 | index(point.y());
    }

    std::unordered_set<std::uint64_t> seen_;
};

}  // namespace loopscope::ui
