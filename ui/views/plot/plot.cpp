#include "ui/views/plot/plot.h"

#include "core/base/files.h"
#include "ui/style/theme.h"
#include "ui/widgets/figure_dialog.h"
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

Plot::Plot(const QString& title)
    : FigureView(title), title_(new QCPTextElement(this, title, font())) {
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
    offer_figure_export(this);
    addAction("Save as CSV…", this, [this, name] {
        save_with_dialog(this, name + ".csv",
                         [this](const fs::path& file) { write_atomically(file, csv()); });
    });
}

std::vector<QCPAbstractPlottable*> Plot::named_series() const {
    std::vector<QCPAbstractPlottable*> series;
    for (int i = 0; i < legend->itemCount(); ++i) {
        auto* item = qobject_cast<QCPPlottableLegendItem*>(legend->item(i));
        if (item == nullptr) continue;
        QCPAbstractPlottable* one = item->plottable();
        if (one->visible() && one->interface1D() != nullptr && one->interface1D()->dataCount() > 0)
            series.push_back(one);
    }
    return series;
}

FigureText Plot::figure_text() const {
    FigureText text{title_->text()};
    for (const QCPAbstractPlottable* series : named_series()) text.series << series->name();
    return text;
}

QCPLegend* Plot::add_figure_legend(const QStringList& names, int width_px) {
    auto* key = new QCPLegend;
    plotLayout()->addElement(plotLayout()->rowCount(), 0, key);
    plotLayout()->setRowStretchFactor(plotLayout()->rowCount() - 1, 1e-3);
    key->setLayer("legend");
    key->setFont(legend->font());
    key->setTextColor(theme().muted);
    key->setBorderPen(Qt::NoPen);
    key->setIconSize(22, 10);
    key->setIconTextPadding(3);
    key->setRowSpacing(0);
    key->setMargins({8, 2, 4, 2});
    const std::vector<QCPAbstractPlottable*> series = named_series();
    int widest_px = 0;
    for (int i = 0; i < std::ssize(series); ++i) {
        series[i]->setName(names.value(i, series[i]->name()));
        widest_px =
            std::max(widest_px, QFontMetrics(key->font()).horizontalAdvance(series[i]->name()));
    }
    key->setWrap(std::max((width_px - 12) / (widest_px + 34), 1));
    key->setFillOrder(QCPLayoutGrid::foColumnsFirst);
    for (QCPAbstractPlottable* one : series) {
        if (!one->name().isEmpty()) key->addItem(new QCPPlottableLegendItem(key, one));
    }
    return key;
}

void Plot::draw_figure(Paper& paper, const FigureText& text) {
    const bool had_legend = legend->visible();
    {
        const PaperTheme on_paper;
        apply_style();
        rebuild();
        const QStringList own_names = figure_text().series;
        legend->setVisible(false);
        QCPLegend* key = add_figure_legend(text.series, paper.width());
        title_->setVisible(false);
        title_->setMinimumSize(1, 1);
        title_->setMaximumSize(QWIDGETSIZE_MAX, 1);
        QCPPainter painter(&paper);
        painter.setMode(QCPPainter::pmVectorized);
        toPainter(&painter, paper.width(), paper.height());

        plotLayout()->remove(key);
        plotLayout()->simplify();
        const std::vector<QCPAbstractPlottable*> series = named_series();
        for (int i = 0; i < std::ssize(series); ++i) series[i]->setName(own_names[i]);
    }
    title_->setVisible(true);
    title_->setMinimumSize(0, 0);
    title_->setMaximumSize(QWIDGETSIZE_MAX, QWIDGETSIZE_MAX);
    legend->setVisible(had_legend);
    apply_style();
    rebuild();
    replot();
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
