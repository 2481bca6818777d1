#include "ui/panels/learn/lab_pages.h"

#include <QObject>
#include <array>
#include <cmath>
#include <vector>

#include "core/base/files.h"
#include "ui/panels/learn/setting_row.h"
#include "ui/style/text.h"
#include "ui/views/image/image_view.h"
#include "ui/views/learn/picture_grid.h"
#include "ui/views/learn/stages_view.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {
namespace {

class ThemeWatcher : public QWidget {
public:
    ThemeWatcher(QWidget* parent, std::function<void()> on_change)
        : QWidget(parent), on_change_(std::move(on_change)) {
        hide();
    }

private:
    void changeEvent(QEvent* event) override {
        if (event->type() == QEvent::PaletteChange) on_change_();
    }

    std::function<void()> on_change_;
};

/// Three pictures under a caption.
class Triptych : public QWidget {
public:
    Triptych(LabSession& lab, QBoxLayout& row)
        : heading_(new ElidedLabel("heading")), caption_(new ElidedLabel("muted")) {
        auto* grid = new PictureGrid(1);
        for (ImageView*& view : views_) {
            grid->add(view = new ImageView("picture"));
            connect(view, &AxesView::readout, &lab, &LabSession::readout);
        }
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins(6, 0, 2, 2);
        column->setSpacing(0);
        column->addWidget(heading_);
        column->addWidget(caption_);
        column->addWidget(grid, 1);
        setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        row.addWidget(this, 1);
    }

    void show_images(const std::array<TraceImage, 3>& images, const std::string& heading,
                     const QString& caption, const std::array<double, 3>& ceilings = {}) {
        heading_->set_text(qt(heading));
        caption_->set_text(caption);
        for (std::size_t i = 0; i < images.size(); ++i)
            views_[i]->show_image(images[i],
                                  ceilings[i] > 0 ? std::pair(0.0F, static_cast<float>(ceilings[i]))
                                                  : colour_range({&images[i]}),
                                  qt(images[i].name));
    }

private:
    ElidedLabel* heading_;
    ElidedLabel* caption_;
    std::array<ImageView*, 3> views_{};
};

std::vector<Triptych*> add_triptychs(LabSession& lab, QBoxLayout& row) {
    std::vector<Triptych*> triptychs;
    while (triptychs.size() < lab::kMostMethods) triptychs.push_back(new Triptych(lab, row));
    return triptychs;
}

QString legend_of(const lab::DistanceBaselines& baselines) {
    QStringList parts;
    if (std::isfinite(baselines.threshold))
        parts << qformat("— threshold {:.2f}", baselines.threshold);
    if (std::isfinite(baselines.other_places))
        parts << qformat("┄ other places {:.2f}", baselines.other_places);
    return parts.join("   ");
}

}  // namespace

QWidget* page_of(QBoxLayout* controls, QLayout* content) {
    auto* page = new QWidget;
    auto* column = new QVBoxLayout(page);
    column->setContentsMargins({});
    controls->setContentsMargins(9, 2, 6, 0);
    column->addLayout(controls);
    column->addLayout(content, 1);
    return page;
}

void keep_page_shown(LabSession& lab, void (LabSession::*signal)(), const std::string& page,
                     QWidget* widget, const std::function<void()>& show) {
    const auto show_if_current = [&lab, page, show] {
        if (lab.state().values[lab::kPage] == page) show();
    };
    QObject::connect(&lab, signal, widget, show_if_current);
    new ThemeWatcher(widget, show_if_current);
}

QPushButton* make_csv_button(LabSession& lab) {
    auto* button = new QPushButton("Save as CSV…");
    QObject::connect(&lab, &LabSession::activity_changed, button, [button, &lab] {
        button->setEnabled(lab.invariance() && !lab.is_page_busy());
    });
    QObject::connect(button, &QPushButton::clicked, button, [button, &lab] {
        save_with_dialog(
            button, "invariance.csv",
            [csv = lab.invariance()->csv()](const fs::path& file) { write_atomically(file, csv); });
    });
    return button;
}

QWidget* make_stages_page(LabSession& lab) {
    auto* view = new StagesView;
    QObject::connect(view, &StagesView::readout, &lab, &LabSession::readout);
    keep_page_shown(lab, &LabSession::frame_changed, "stages", view, [view, &lab] {
        if (lab.frame()) view->show_frame(*lab.frame());
    });
    return view;
}

QWidget* make_frequencies_page(LabSession& lab) {
    auto* controls = new QHBoxLayout;
    for (const ParameterSpec* parameter :
         ParameterList{&lab::kOwnBand, &lab::kLowest, &lab::kHighest, &lab::kPhase})
        add_setting(*parameter, lab, *controls);
    auto* row = new QHBoxLayout;
    QWidget* page = page_of(controls, row);
    keep_page_shown(
        lab, &LabSession::frame_changed, "frequencies", page,
        [triptychs = add_triptychs(lab, *row), &lab] {
            for (std::size_t i = 0; lab.frame() && i < triptychs.size(); ++i) {
                const std::vector<lab::Column>& columns = lab.frame()->columns;
                triptychs[i]->setVisible(i < columns.size());
                if (i >= columns.size() || !columns[i].masked) continue;
                const auto& [images, kept_share, likeness] = *columns[i].masked;
                triptychs[i]->show_images(
                    images, columns[i].label + (images[0].band ? "" : " (uses no spectrum)"),
                    qformat("{:.0f} % kept; likeness {:.2f}", 100 * kept_share, likeness));
            }
        });
    return page;
}

QWidget* make_offsets_page(LabSession& lab) {
    auto* controls = new QHBoxLayout;
    add_setting(lab::kSpan, lab, *controls);
    controls->addStretch(1);
    controls->addWidget(make_csv_button(lab));
    auto* row = new QHBoxLayout;
    QWidget* page = page_of(controls, row);
    keep_page_shown(lab, &LabSession::page_changed, "offsets", page,
                    [triptychs = add_triptychs(lab, *row), &lab] {
                        const auto& offsets = lab.invariance();
                        for (std::size_t i = 0;
                             offsets && offsets->varied.size() == 2 && i < triptychs.size(); ++i) {
                            triptychs[i]->setVisible(i < offsets->series.size());
                            if (i >= offsets->series.size()) continue;
                            const lab::Series& series = offsets->series[i];
                            triptychs[i]->show_images(offset_images(*offsets, series), series.label,
                                                      legend_of(series.baselines),
                                                      offset_ceilings(series));
                        }
                    });
    return page;
}

}  // namespace loopscope::ui
