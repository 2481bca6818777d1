#pragma once

#include <QMouseEvent>
#include <memory>
#include <optional>
#include <string>

#include "core/lab/invariance.h"
#include "ui/views/plot/plot.h"

namespace loopscope::ui {

/// One figure of the lab's readings against the swept disturbance. A click or a drag sets the
/// disturbance.
class InvariancePlot : public Plot {
    Q_OBJECT

public:
    /// Without `only`, it draws every method.
    InvariancePlot(const QString& title, const QString& y_label, double lab::Reading::*figure,
                   std::optional<int> only = {});

    void show_sweep(std::shared_ptr<const lab::Invariance> sweep);
    void mark(double value);
    std::string csv() const override { return sweep_ ? sweep_->csv() : ""; }

signals:
    void value_chosen(double value);

protected:
    void rebuild() override;
    void mousePressEvent(QMouseEvent* event) override { mouseMoveEvent(event); }
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    void add_level(double level, const QString& name, const QPen& pen, bool label_above);

    double lab::Reading::*figure_;
    std::optional<int> only_;
    std::shared_ptr<const lab::Invariance> sweep_;
    double marked_ = 0;
    QCPItemStraightLine* mark_ = nullptr;
};

}  // namespace loopscope::ui
