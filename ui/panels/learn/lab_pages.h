#pragma once

#include <QBoxLayout>
#include <QLayout>
#include <QPushButton>
#include <QWidget>
#include <functional>
#include <string>

#include "ui/session/lab_session.h"

namespace loopscope::ui {

// What the lab's central area can show, each with its own controls on top.

QWidget* make_stages_page(LabSession& lab);
QWidget* make_frequencies_page(LabSession& lab);
QWidget* make_sweep_page(LabSession& lab);
QWidget* make_offsets_page(LabSession& lab);
QWidget* make_loops_page(LabSession& lab);
QWidget* make_carry_page(LabSession& lab);

/// A row of controls over the content.
QWidget* page_of(QBoxLayout* controls, QLayout* content);

/// Calls `show` on the signal while the lab is at this page, and when the theme changes.
void keep_page_shown(LabSession& lab, void (LabSession::*signal)(), const std::string& page,
                     QWidget* widget, const std::function<void()>& show);

QPushButton* make_csv_button(LabSession& lab);

}  // namespace loopscope::ui
