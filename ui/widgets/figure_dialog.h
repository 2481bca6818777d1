#pragma once

#include <QDialog>
#include <QLabel>
#include <QTimer>
#include <QTreeWidget>

#include "ui/figure/figure.h"
#include "ui/widgets/number_box.h"

namespace loopscope::ui {

/// Composes a figure of the views in a workspace, with a preview, and saves or copies it.
class FigureDialog : public QDialog {
    Q_OBJECT

public:
    /// The views in `chosen` are ticked, and the others of its workspace are offered.
    explicit FigureDialog(QWidget& chosen);

    Figure figure() const;

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void list_views(QWidget& chosen);
    QLayout* make_page_form();
    QLayout* make_buttons();
    void show_preview();
    void copy();

    std::vector<Figure::Cell> cells_;
    QTreeWidget* views_;
    NumberBox* width_mm_;
    NumberBox* height_mm_;
    NumberBox* text_pt_;
    NumberBox* dpi_;
    NumberBox* columns_;
    QLabel* preview_;
    QLabel* note_;
    QTimer preview_delay_;
};

void ask_for_figure(QWidget& chosen);

/// Adds "Export as a figure…" to the view's context menu.
void offer_figure_export(QWidget* view);

}  // namespace loopscope::ui
