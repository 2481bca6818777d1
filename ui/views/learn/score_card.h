#pragma once

#include <QPainter>
#include <QWidget>

#include "core/lab/lab.h"

namespace loopscope::ui {

/// A method's distance on a gauge, and its estimate against the true pose.
class ScoreCard : public QWidget {
    Q_OBJECT

public:
    ScoreCard();

    void show_column(const lab::Column& column, int index);
    QSize sizeHint() const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void paint_gauge(QPainter& painter, const QRectF& area) const;
    void paint_poses(QPainter& painter, const QRectF& area) const;

    lab::Column column_;
    int index_ = 0;
};

}  // namespace loopscope::ui
