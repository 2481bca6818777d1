#pragma once

#include <QWidget>

#include "core/project/locating.h"
#include "ui/figure/figure_view.h"

namespace loopscope::ui {

/// The whole map from above with the places that a scan fits, and beside it the scan at one of
/// them.
class LocationView : public QWidget, public FigureView {
    Q_OBJECT

public:
    LocationView();

    void show_located(std::shared_ptr<const LocatedScan> located);
    void choose_place(int place);

    FigureText figure_text() const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void paint_map(QPainter& painter, const QRectF& area) const;
    void paint_place(QPainter& painter, const QRectF& area) const;

    std::shared_ptr<const LocatedScan> located_;
    int place_ = 0;
};

}  // namespace loopscope::ui
