#pragma once

#include <string>

#include "ui/session/tuner.h"
#include "ui/views/plot/plot.h"

namespace loopscope::ui {

/// A search's scores against the time for a keyframe. A click applies a trial.
class TrialsPlot : public Plot {
    Q_OBJECT

public:
    explicit TrialsPlot(Tuner& tuner);

    std::string csv() const override;

protected:
    void rebuild() override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    const Trial* trial_at(const QPointF& pixel) const;
    QCPGraph* add_marks(const QString& name, const QCPScatterStyle& style);

    Tuner& tuner_;
};

}  // namespace loopscope::ui
