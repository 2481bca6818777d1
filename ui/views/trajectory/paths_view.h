#pragma once

#include <QWidget>

#include "core/study/correction.h"
#include "ui/figure/figure_view.h"

namespace loopscope::ui {

/// The odometry, the corrected trajectory and the reference, with their errors.
class PathsView : public QWidget, public FigureView {
    Q_OBJECT

public:
    struct Paths {
        std::vector<Pose> reference;
        std::vector<Pose> odometry;
        std::vector<Pose> corrected;
        Correction correction;                         // for its errors
        std::vector<std::pair<int, int>> false_loops;  // drawn between their true places
        /// With several sessions, each one's first pose and then the number of poses, and its
        /// colour.
        std::vector<int> starts;
        std::vector<QColor> colours;
    };

    PathsView();

    void show_paths(Paths paths);

    FigureText figure_text() const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    std::optional<Paths> paths_;
};

}  // namespace loopscope::ui
