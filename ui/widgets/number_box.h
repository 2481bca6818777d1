#pragma once

#include <QDoubleSpinBox>
#include <string>

#include "core/base/parameter.h"

namespace loopscope::ui {

/// A spin box that shows no needless zeros, takes a decimal comma or point in any locale, and
/// leaves undo, and the wheel while it has no focus, to the window.
class NumberBox : public QDoubleSpinBox {
    Q_OBJECT

public:
    explicit NumberBox(bool whole);

    /// The box takes the parameter's range and unit.
    explicit NumberBox(const ParameterSpec& parameter);

    /// Shows the value without signalling, and without disturbing what the user is typing.
    void show_value(double value);

    QValidator::State validate(QString& text, int& cursor) const override;
    QString textFromValue(double value) const override;

protected:
    bool event(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

private:
    void show_unit();

    std::string unit_;
};

}  // namespace loopscope::ui
