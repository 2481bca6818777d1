#pragma once

#include "ui/views/image/axes_view.h"

namespace loopscope::ui {

/// A keypoint's descriptor: for each square of its patch, a bar for each orientation.
class HistogramGrid : public AxesView {
    Q_OBJECT

public:
    explicit HistogramGrid(const QString& name) : AxesView(name) {}

    void show_histograms(const KeypointDetail& detail, const QString& title,
                         const QColor& title_colour);
    const Image& histograms() const { return histograms_; }

protected:
    void paint_content(QPainter& painter) override;
    void hover(const std::optional<QPointF>& place) override;

private:
    /// The histogram drawn at this place of the grid, which like the patch is seen from above.
    Eigen::Index row_at(int down, int across) const {
        return histograms_.rows() - 1 - (down * side_ + across);
    }

    Image histograms_;
    int side_ = 0;
};

}  // namespace loopscope::ui
