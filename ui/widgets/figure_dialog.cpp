#include "ui/widgets/figure_dialog.h"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QFormLayout>
#include <QMainWindow>
#include <QMimeData>
#include <QPushButton>

#include "ui/style/text.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {
namespace {

const std::array<std::pair<const char*, FigurePage>, 3> kPagePresets = {
    {{"One column", {}}, {"Two columns", {usual_size_mm(4)}}, {"Slide", {{254, 143}, 14}}}};

QWidget& workspace_of(QWidget& widget) {
    QWidget* above = &widget;
    while (qobject_cast<QMainWindow*>(above) == nullptr &&
           qobject_cast<QDialog*>(above) == nullptr && above->parentWidget() != nullptr)
        above = above->parentWidget();
    return *above;
}

}  // namespace

FigureDialog::FigureDialog(QWidget& chosen)
    : QDialog(chosen.window()),
      views_(new QTreeWidget),
      width_mm_(new NumberBox(true)),
      height_mm_(new NumberBox(true)),
      text_pt_(new NumberBox(true)),
      dpi_(new NumberBox(true)),
      columns_(new NumberBox(true)),
      preview_(make_label()),
      note_(make_label({}, "muted")) {
    setWindowTitle("Export a figure");
    resize(1040, 600);
    preview_->setObjectName("figurePreview");
    preview_->setAlignment(Qt::AlignCenter);
    preview_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    preview_delay_.setSingleShot(true);
    preview_delay_.setInterval(80);
    connect(&preview_delay_, &QTimer::timeout, this, &FigureDialog::show_preview);
    list_views(chosen);

    auto* side = new QVBoxLayout;
    side->addLayout(make_page_form());
    side->addWidget(make_label("Tick views, and double-click to rename.", "muted"));
    side->addWidget(views_, 1);
    auto* row = new QHBoxLayout;
    row->addWidget(preview_, 1);
    row->addLayout(side);
    auto* column = new QVBoxLayout(this);
    column->addLayout(row, 1);
    column->addLayout(make_buttons());
}

void FigureDialog::list_views(QWidget& chosen) {
    views_->setHeaderHidden(true);
    views_->setFixedWidth(270);
    std::vector<QWidget*> all = figure_views_in(chosen);
    const std::size_t ticked = all.size();
    for (QWidget* view : figure_views_in(workspace_of(chosen))) {
        if (std::ranges::count(all, view) == 0) all.push_back(view);
    }
    for (QWidget* view : all) {
        const FigureText& text = cells_.emplace_back(view).text;
        auto* item = new QTreeWidgetItem(views_, {text.title});
        item->setFlags(item->flags() | Qt::ItemIsEditable);
        item->setCheckState(0, cells_.size() <= ticked ? Qt::Checked : Qt::Unchecked);
        item->setToolTip(0, "--figure " + slug_of(dynamic_cast<FigureView&>(*view).figure_name()));
        for (const QString& series : text.series)
            (new QTreeWidgetItem(item, {series}))
                ->setFlags(Qt::ItemIsEnabled | Qt::ItemIsSelectable | Qt::ItemIsEditable);
        item->setExpanded(cells_.size() <= ticked);
    }
    connect(views_, &QTreeWidget::itemChanged, &preview_delay_, qOverload<>(&QTimer::start));
}

QLayout* FigureDialog::make_page_form() {
    auto* presets = new QComboBox;
    presets->setObjectName("figurePreset");
    for (const auto& [name, page] : kPagePresets) presets->addItem(name);
    auto* form = new QFormLayout;
    form->addRow("Preset", presets);
    for (const auto& [name, box, min, max, unit] : {std::tuple("Width", width_mm_, 20, 1000, " mm"),
                                                    {"Height", height_mm_, 20, 1000, " mm"},
                                                    {"Text", text_pt_, 4, 48, " pt"},
                                                    {"Resolution", dpi_, 72, 1200, " dpi"},
                                                    {"Columns", columns_, 0, 20, ""}}) {
        box->setObjectName(QString("figure") + name);
        box->setRange(min, max);
        box->setSuffix(unit);
        form->addRow(name, box);
        connect(box, &NumberBox::valueChanged, &preview_delay_, qOverload<>(&QTimer::start));
    }
    columns_->setSpecialValueText("auto");
    dpi_->setValue(FigurePage().dpi);
    const auto apply = [this](int preset) {
        const FigurePage& page = kPagePresets.at(preset).second;
        width_mm_->setValue(page.size_mm.width());
        height_mm_->setValue(page.size_mm.height());
        text_pt_->setValue(page.text_pt);
    };
    connect(presets, &QComboBox::activated, this, apply);
    presets->setCurrentIndex(figure().cells.size() > 1 ? 1 : 0);
    apply(presets->currentIndex());
    height_mm_->setValue(usual_size_mm(figure().cells.size()).height());
    return form;
}

QLayout* FigureDialog::make_buttons() {
    auto* row = new QHBoxLayout;
    row->addWidget(note_, 1);
    const auto add = [&](const QString& text, const std::function<void()>& run) {
        auto* button = new QPushButton(text);
        button->setObjectName(text);
        button->setAutoDefault(false);
        connect(button, &QPushButton::clicked, this, run);
        row->addWidget(button);
    };
    add("Copy", [this] { copy(); });
    for (const QString format : {"SVG", "PDF", "PNG"}) {
        add("Save as " + format + "…", [this, format] {
            const Figure composed = figure();
            const QString name =
                composed.cells.size() == 1 ? slug_of(composed.cells[0].text.title) : QString();
            if (save_with_dialog(this, (name.isEmpty() ? "figure" : name) + "." + format.toLower(),
                                 [&](const std::filesystem::path& file) { composed.save(file); }))
                note_->setText("Saved.");
        });
    }
    add("Close", [this] { accept(); });
    return row;
}

Figure FigureDialog::figure() const {
    Figure figure{{},
                  {{width_mm_->value(), height_mm_->value()},
                   text_pt_->value(),
                   qRound(dpi_->value()),
                   qRound(columns_->value())}};
    for (int i = 0; i < views_->topLevelItemCount(); ++i) {
        const QTreeWidgetItem& item = *views_->topLevelItem(i);
        if (item.checkState(0) != Qt::Checked) continue;
        FigureText& text = figure.cells.emplace_back(cells_[i]).text;
        text.title = item.text(0);
        for (int series = 0; series < item.childCount(); ++series)
            text.series[series] = item.child(series)->text(0);
    }
    return figure;
}

void FigureDialog::resizeEvent(QResizeEvent* /*event*/) {
    preview_delay_.start();
}

void FigureDialog::show_preview() {
    Figure shown = figure();
    note_->setText(shown.cells.empty() ? "No view is ticked." : "");
    const QSizeF fitted =
        shown.page.size_mm.scaled(preview_->size() * devicePixelRatioF(), Qt::KeepAspectRatio);
    shown.page.dpi =
        std::max(static_cast<int>(25.4 * fitted.width() / shown.page.size_mm.width()), 1);
    try {
        QPixmap picture = QPixmap::fromImage(shown.image());
        picture.setDevicePixelRatio(devicePixelRatioF());
        preview_->setPixmap(picture);
    } catch (const std::exception& error) {
        preview_->setText(qt(error.what()));
    }
}

void FigureDialog::copy() {
    try {
        auto content = std::make_unique<QMimeData>();
        content->setImageData(figure().image());
        content->setData("image/svg+xml", QByteArray::fromStdString(figure().svg()));
        QApplication::clipboard()->setMimeData(content.release());
        note_->setText("Copied.");
    } catch (const std::exception& error) {
        note_->setText(qt(error.what()));
    }
}

void ask_for_figure(QWidget& chosen) {
    auto* dialog = new FigureDialog(chosen);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

void offer_figure_export(QWidget* view) {
    view->setContextMenuPolicy(Qt::ActionsContextMenu);
    view->addAction("Export as a figure…", view, [view] { ask_for_figure(*view); });
}

}  // namespace loopscope::ui
