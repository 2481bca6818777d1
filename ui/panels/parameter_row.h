#pragma once

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QPushButton>
#include <QSlider>
#include <QToolButton>

#include "ui/session/session.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/number_box.h"

namespace loopscope::ui {

/// The controls of one parameter, made from its declaration.
class ParameterRow : public QWidget {
    Q_OBJECT

public:
    ParameterRow(const ParameterSpec& parameter, Session& session);

    /// Shows the session's present value, and where it comes from.
    void refresh();

    const ParameterSpec& parameter() const { return parameter_; }

    /// This takes effect with the next refresh.
    void set_filtered_out(bool is_out) { is_filtered_out_ = is_out; }

private:
    void add_file_button(QBoxLayout& row);
    void add_number_controls(QBoxLayout& row);
    void show_source(const ResolvedConfig& config);
    bool is_threshold() const;
    std::pair<double, double> slider_span() const;
    double value_at(int position) const;
    int position_of(double value) const;

    const ParameterSpec& parameter_;
    Session& session_;
    ElidedLabel* label_;
    QToolButton* reset_;
    QLabel* preset_mark_;
    QSlider* slider_ = nullptr;
    NumberBox* box_ = nullptr;
    QComboBox* choices_ = nullptr;
    QCheckBox* switch_ = nullptr;
    QPushButton* file_ = nullptr;
    int gesture_ = 0;
    bool is_filtered_out_ = false;
};

}  // namespace loopscope::ui
