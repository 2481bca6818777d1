#include "ui/views/plot/plot.h"

#include <QScopeGuard>
#include <QTemporaryDir>

#include "core/base/error.h"
#include "core/base/files.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {
namespace {

bool labels_overprint(const QCPAxis& axis) {
    const QFontMetricsF metrics(axis.tickLabelFont());
    const QVector<double> ticks = axis.tickVector();
    const QVector<QString> labels = axis.tickVectorLabels();
    for (qsizetype i = 1; i < labels.size(); ++i) {
        const double needed_px =
            axis.orientation() == Qt::Vertical
                ? metrics.height()
                : metrics.horizontalAdvance(labels[i - 1] + "  " + labels[i]) / 2;
        if (std::abs(axis.coordToPixel(ticks[i]) - axis.coordToPixel(ticks[i - 1])) < needed_px)
            return true;
    }
    return false;
}

/// QCustomPlot chooses ticks by the range alone, so a short axis needs fewer than it is given.
void thin_ticks(QCPAxis& x_axis, QCPAxis& y_axis) {
    const int x_count = x_axis.ticker()->tickCount();
    const int y_count = y_axis.ticker()->tickCount();
    for (QCPAxis* axis : {&x_axis, &y_axis}) {
        while (axis->ticker()->tickCount() > 1 && labels_overprint(*axis)) {
            axis->ticker()->setTickCount(axis->ticker()->tickCount() - 1);
            axis->axisRect()->update(QCPLayoutElement::upPreparation);
        }
    }
    // The next layout starts from the full counts, so that ticks come back with the room.
    x_axis.ticker()->setTickCount(x_count);
    y_axis.ticker()->setTickCount(y_count);
}

}  // namespace

Plot::Plot(const QString& title) : title_(new QCPTextElement(this, title, font())) {
    setObjectName(title);
    setMinimumSize(90, 70);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    setFocusPolicy(Qt::NoFocus);
    setLocale(QLocale::c());
    setAutoAddPlottableToLegend(false);

    title_->setTextFlags(Qt::AlignLeft | Qt::AlignVCenter);
    title_->setMargins({42, 3, 0, 0});
    plotLayout()->insertRow(0);
    plotLayout()->addElement(0, 0, title_);
    plotLayout()->setRowSpacing(0);
    axisRect()->setMinimumMargins({42, 5, 14, 0});
    for (QCPAxis* axis : {xAxis, yAxis}) {
        axis->setLabelPadding(1);
        axis->setTickLabelPadding(2);
        axis->setPadding(2);
        axis->setTickLength(0, 3);
        axis->setSubTicks(false);
        axis->ticker()->setTickCount(axis == xAxis ? 4 : 3);
    }
    apply_style();
    connect(this, &QCustomPlot::afterLayout, this, [this] { thin_ticks(*xAxis, *yAxis); });

    const QString name = title.toLower();
    setContextMenuPolicy(Qt::ActionsContextMenu);
    addAction("Save as PNG…", this, [this, name] {
        save_with_dialog(this, name + ".png", [this](const fs::path& file) {
            const QScopeGuard restore(show_legend_for_export());
            save_png(*this, file);
        });
    });
    addAction("Save as PDF…", this, [this, name] {
        save_with_dialog(this, name + ".pdf", [this](const fs::path& file) { save_pdf(file); });
    });
    addAction("Save as CSV…", this, [this, name] {
        save_with_dialog(this, name + ".csv",
                         [this](const fs::path& file) { write_atomically(file, csv()); });
    });
}

void Plot::save_pdf(const fs::path& file) {
    const QTemporaryDir scratch;
    const QString draft = scratch.filePath("plot.pdf");
    const QScopeGuard restore(show_legend_for_export());
    if (!scratch.isValid() || !savePdf(draft, 0, 0, QCP::epNoCosmetic, "Loopscope", objectName())) {
        throw InputError(file,
                         "the PDF cannot be made. Check that the temporary folder has space.");
    }
    write_atomically(file, read_file(to_path(draft)));
}

std::function<void()> Plot::show_legend_for_export() {
    const bool was_visible = legend->visible();
    legend->setVisible(legend->itemCount() > 0);
    if (!was_visible)
        axisRect()->insetLayout()->setInsetAlignment(0, Qt::AlignBottom | Qt::AlignLeft);
    replot_soon();
    return [this, was_visible] {
        legend->setVisible(was_visible);
        replot_soon();
    };
}

void Plot::replot_soon() {
    if (std::exchange(replot_due_, true)) return;
    update();
}

void Plot::paintEvent(QPaintEvent* event) {
    if (replot_due_) {
        const bool updates = updatesEnabled();
        setAttribute(Qt::WA_UpdatesDisabled);  // or replot() would ask for a second paint
        replot(rpQueuedRefresh);
        setAttribute(Qt::WA_UpdatesDisabled, !updates);
        replot_due_ = false;
    }
    QCustomPlot::paintEvent(event);
}

void Plot::apply_style() {
    setBackground(theme().panel);
    title_->setTextColor(theme().text);
    title_->setFont(font());
    legend->setFont(small_font(*this));
    legend->setBorderPen(Qt::NoPen);
    legend->setBrush(faded(theme().panel, 0.8F));
    legend->setTextColor(theme().muted);
    for (QCPAxis* axis : {xAxis, yAxis}) {
        axis->setTickLabelFont(small_font(*this));
        axis->setLabelFont(small_font(*this));
        axis->setBasePen(QPen(theme().border));
        axis->setTickPen(QPen(theme().border));
        axis->setTickLabelColor(theme().muted);
        axis->setLabelColor(theme().muted);
        axis->grid()->setPen(QPen(theme().raised, 0));
        axis->grid()->setZeroLinePen(Qt::NoPen);
    }
}

void Plot::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) {
        apply_style();
        rebuild();
    }
    QCustomPlot::changeEvent(event);
}

void Plot::leaveEvent(QEvent* /*event*/) {
    emit readout({});
}

}  // namespace loopscope::ui
