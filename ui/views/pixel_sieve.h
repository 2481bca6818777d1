#pragma once

#include <QRect>
#include <vector>

namespace loopscope::ui {

/// Lets through only the first mark of each spot in view, so that drawing takes time by the view's
/// size and not the drive's.
class PixelSieve {
public:
    static constexpr int kCellPx = 2;

    explicit PixelSieve(const QRect& view)
        : area_(view.adjusted(-kMarginPx, -kMarginPx, kMarginPx, kMarginPx)),
          columns_(static_cast<std::size_t>(area_.width()) / kCellPx + 1),
          seen_(columns_ * (static_cast<std::size_t>(area_.height()) / kCellPx + 1)) {}

    bool passes(const QPointF& point) {
        const QPointF at = point - area_.topLeft();
        const bool is_in_view =
            at.x() >= 0 && at.y() >= 0 && at.x() < area_.width() && at.y() < area_.height();
        if (!is_in_view) return false;
        const std::size_t cell = static_cast<std::size_t>(at.y() / kCellPx) * columns_ +
                                 static_cast<std::size_t>(at.x() / kCellPx);
        if (seen_[cell]) return false;
        seen_[cell] = true;
        return true;
    }

private:
    static constexpr int kMarginPx = 8;  // a mark just outside still reaches into the view

    QRect area_;
    std::size_t columns_;
    std::vector<bool> seen_;
};

}  // namespace loopscope::ui
