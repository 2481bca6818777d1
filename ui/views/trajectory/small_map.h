#pragma once

#include <QWidget>

#include "ui/figure/figure_view.h"
#include "ui/views/trajectory/map_painter.h"

namespace loopscope::ui {

/// One contender's loops on the whole drive.
class SmallMap : public QWidget, public FigureView {
    Q_OBJECT

public:
    SmallMap(std::shared_ptr<const DriveMap> map, std::shared_ptr<const Result> result,
             QString label, int style);

    FigureText figure_text() const override;

signals:
    void query_clicked(int query);

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    std::shared_ptr<const DriveMap> map_;
    std::shared_ptr<const Result> result_;
    QString label_;
    int style_;
    MapCamera camera_;
};

}  // namespace loopscope::ui
