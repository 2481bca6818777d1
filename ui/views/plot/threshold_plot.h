#pragma once

#include "ui/session/inspector.h"
#include "ui/views/plot/plot.h"

namespace loopscope::ui {

/// A plot of the whole result, in which dragging moves the threshold.
class ThresholdPlot : public Plot {
    Q_OBJECT

public:
    /// A place where the threshold can be grabbed.
    virtual QPointF handle_position() const = 0;

    FigureText figure_text() const override;

protected:
    /// With no `score`, the plot follows the one in force.
    ThresholdPlot(const QString& title, Inspector& inspector, std::optional<Score> score = {});

    /// A drag fixes the threshold on this score.
    Score score() const { return own_score_.value_or(session().threshold().score); }
    bool is_in_force() const { return score() == session().threshold().score; }
    const Metrics& metrics() const { return session().result()->metrics_on(score()); }

    Inspector& inspector() const { return inspector_; }
    Session& session() const { return inspector_.session(); }

    /// Returns the range of the scores without the outliers, which are drawn at the edge.
    QCPRange score_range() const;

    /// Gives a line the look of the threshold, and writes the threshold in `label`.
    void style_threshold(QCPItemStraightLine* line, QCPItemText* label) const;

    // These are called only while there is a result.
    virtual void show_result(const Result& result) = 0;
    virtual void show_threshold(const Result& result) = 0;
    virtual double threshold_at(const QPointF& pixel) const = 0;
    virtual QString reading_at(const QPointF& pixel) const = 0;
    virtual Qt::CursorShape cursor_at(const QPointF& pixel) const = 0;

    /// Lets a click do something else than move the threshold; true if it did.
    virtual bool click(const QPointF& /*pixel*/) { return false; }

    void rebuild() override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    void refresh_threshold();

    Inspector& inspector_;
    std::optional<Score> own_score_;
    Score shown_score_ = Score::raw;
    bool shows_threshold_ = false;
    int gesture_ = 0;  // non-zero while dragging
};

}  // namespace loopscope::ui
