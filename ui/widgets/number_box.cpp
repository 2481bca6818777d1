#include "ui/widgets/number_box.h"

#include <QKeyEvent>
#include <QLineEdit>

#include "core/base/units.h"
#include "ui/style/text.h"

namespace loopscope::ui {

NumberBox::NumberBox(bool whole) {
    QLocale plain = QLocale::c();
    plain.setNumberOptions(QLocale::OmitGroupSeparator | QLocale::RejectGroupSeparator);
    setLocale(plain);
    setDecimals(whole ? 0 : 8);
    if (!whole) setStepType(AdaptiveDecimalStepType);
    setButtonSymbols(NoButtons);
    setAlignment(Qt::AlignRight);
    setKeyboardTracking(false);
    setCorrectionMode(CorrectToNearestValue);
    setFocusPolicy(Qt::StrongFocus);
}

NumberBox::NumberBox(const ParameterSpec& parameter)
    : NumberBox(std::holds_alternative<int>(parameter.default_value)) {
    unit_ = parameter.unit;
    setRange(parameter.min, parameter.max);
    show_unit();
    connect(this, &NumberBox::valueChanged, this, &NumberBox::show_unit);
}

void NumberBox::show_unit() {
    if (!unit_.empty()) setSuffix(qt(unit_suffix(QString::number(value()).toStdString(), unit_)));
}

void NumberBox::show_value(double value) {
    if (value == this->value()) return;
    const QSignalBlocker quiet(this);
    setValue(value);
    show_unit();
}

QValidator::State NumberBox::validate(QString& text, int& cursor) const {
    if (decimals() > 0) text.replace(',', '.');
    return QDoubleSpinBox::validate(text, cursor);
}

QString NumberBox::textFromValue(double value) const {
    return QString::number(value, 'f', QLocale::FloatingPointShortest);
}

bool NumberBox::event(QEvent* event) {
    if (event->type() == QEvent::ShortcutOverride) {
        const auto* key = static_cast<QKeyEvent*>(event);
        if (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo)) return false;
    }
    return QDoubleSpinBox::event(event);
}

/// Once a value is entered, the arrow and letter keys belong to the window again.
void NumberBox::keyPressEvent(QKeyEvent* event) {
    QDoubleSpinBox::keyPressEvent(event);
    if (event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter) return;
    for (QWidget* parent = parentWidget(); parent != nullptr; parent = parent->parentWidget()) {
        if (parent->inherits("QDockWidget")) return parent->setFocus();
        if (parent->isWindow()) return;
    }
}

void NumberBox::wheelEvent(QWheelEvent* event) {
    if (hasFocus()) {
        QDoubleSpinBox::wheelEvent(event);
    } else {
        event->ignore();
    }
}

}  // namespace loopscope::ui
