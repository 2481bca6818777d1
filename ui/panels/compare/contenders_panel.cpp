#include "ui/panels/compare/contenders_panel.h"

#include <QEvent>
#include <QHeaderView>
#include <QLineEdit>
#include <QMenu>
#include <numeric>

#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/presets.h"
#include "core/evaluation/named_protocols.h"
#include "ui/style/contender_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

using Figure = std::optional<double>;

struct Column {
    const char* title;
    const char* help;
    int decimals;
    bool higher_is_better;
    Figure (*of)(const Result&);

    /// The errors whose median the column shows. A median hides a few gross errors, so the tooltip
    /// gives their mean.
    std::optional<Spread> Metrics::*spread = nullptr;
};

Figure median_of(const std::optional<Spread>& spread) {
    return spread ? Figure(spread->median) : std::nullopt;
}

const std::vector<Column> kColumns = {
    {"Max F1", "The highest F1 over all thresholds", 3, true,
     [](const Result& r) -> Figure { return r.metrics.best_f1.f1(); }},
    {"AUC", "The area under the precision-recall curve", 3, true,
     [](const Result& r) -> Figure { return r.metrics.auc; }},
    {"Recall@1", "The share of revisits whose best match is true", 3, true,
     [](const Result& r) -> Figure { return r.metrics.recall_at_n.front(); }},
    {"@1%", "The share of revisits with a true match in the best 1 % of the database", 3, true,
     [](const Result& r) -> Figure { return r.metrics.recall_at_1_percent; }},
    {"R at P = 1", "The highest recall with no false positive", 3, true,
     [](const Result& r) -> Figure { return r.metrics.full_precision.recall(); }},
    {"Yaw ≤ 5°", "Yaw success: the share of true best matches whose yaw is within 5°", 3, true,
     [](const Result& r) { return r.metrics.yaw_success_rate; }},
    {"Place ≤ 2 m",
     "Translation success: the share of true best matches placed within 2 m, by a method that "
     "gives a translation",
     3, true, [](const Result& r) { return r.metrics.translation_success_rate; }},
    {"Error (m)",
     "The median translation error of true best matches; hover over a figure for the mean and the "
     "spread",
     2, false, [](const Result& r) { return median_of(r.metrics.translation_error_m); },
     &Metrics::translation_error_m},
    {"Error (°)",
     "The median rotation error of true best matches; hover over a figure for the mean and the "
     "spread",
     2, false, [](const Result& r) { return median_of(r.metrics.rotation_error_deg); },
     &Metrics::rotation_error_deg},
    {"Describe (ms)", "One thread's time to preprocess and describe a keyframe", 2, false,
     [](const Result& r) -> Figure { return r.cost.describe_ms; }},
    {"Retrieve (ms)", "One thread's time to find a keyframe's best match", 2, false,
     [](const Result& r) -> Figure { return r.cost.retrieve_ms; }},
    {"Pose (ms)", "One thread's time to estimate a keyframe's pose", 2, false,
     [](const Result& r) -> Figure { return r.cost.pose_ms; }},
    {"Size (kB)", "The size of each keyframe's descriptor", 1, false,
     [](const Result& r) -> Figure { return r.cost.descriptor_bytes / 1000; }},
};

}  // namespace

ContendersPanel::ContendersPanel(CompareSession& comparison)
    : Panel("Contenders"),
      comparison_(comparison),
      table_(new QTableWidget(0, static_cast<int>(kColumns.size()) + 1)),
      protocol_(new QComboBox) {
    table_->setObjectName("contenders");
    table_->setSelectionBehavior(QAbstractItemView::SelectRows);
    table_->setSelectionMode(QAbstractItemView::SingleSelection);
    table_->setEditTriggers(QAbstractItemView::DoubleClicked | QAbstractItemView::EditKeyPressed);
    table_->setShowGrid(false);
    table_->setWordWrap(false);
    table_->setIconSize({26, 12});
    table_->verticalHeader()->hide();
    table_->verticalHeader()->setDefaultSectionSize(22);
    QHeaderView* header = table_->horizontalHeader();
    header->setHighlightSections(false);
    header->setSectionResizeMode(QHeaderView::Stretch);
    header->setSectionResizeMode(0, QHeaderView::Interactive);
    header->resizeSection(0, 230);
    table_->setHorizontalHeaderItem(0, new QTableWidgetItem);
    for (int i = 0; i < std::ssize(kColumns); ++i) {
        auto* title = new QTableWidgetItem(kColumns[i].title);
        title->setToolTip(kColumns[i].help);
        title->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
        table_->setHorizontalHeaderItem(i + 1, title);
    }
    set_content(table_);
    add_controls();

    connect(&comparison, &CompareSession::changed, this, &ContendersPanel::fill,
            Qt::QueuedConnection);
    connect(table_, &QTableWidget::currentCellChanged, this, [this](int row) {
        if (row >= 0) comparison_.set_focus(rows_.at(row));
    });
    connect(table_, &QTableWidget::itemChanged, this, [this](const QTableWidgetItem* item) {
        const int index = rows_.at(item->row());
        if (item->text() != comparison_.entries().at(index).label)
            return comparison_.rename(index, item->text());
        comparison_.set_shown(index, item->checkState() == Qt::Checked);
    });
}

void ContendersPanel::add_controls() {
    const auto add_button = [this](const QString& text, const QString& tooltip) {
        QToolButton* button = make_toggle(text, tooltip);
        button->setObjectName(text);
        button->setCheckable(false);
        add_control(button);
        return button;
    };
    connect(add_button("Add Inspect's settings",
                       "Add the method as it is now set in Inspect, to compare several settings of "
                       "one method"),
            &QToolButton::clicked, this,
            [this] { comparison_.add(comparison_.session().user_config()); });

    QToolButton* add = add_button("Add a method…", "Add a method under a preset");
    add->setPopupMode(QToolButton::InstantPopup);
    add->setMenu(new QMenu(add));
    const auto list_methods = [this, menu = add->menu()] {
        menu->clear();
        for (const MethodInfo* method : known_methods()) {
            for (const Preset& preset : all_presets()) {
                if (!preset.suits(method->name) || method->read_results != nullptr) continue;
                UserConfig contender;
                std::tie(contender.method, contender.preset) = std::tie(method->name, preset.name);
                menu->addAction(plain_caption(qt(label_of(contender))), this,
                                [this, contender] { comparison_.add(contender); });
            }
        }
    };
    list_methods();
    connect(&comparison_.session(), &Session::methods_changed, this, list_methods);
    QToolButton* remove = add_button("Remove", "Remove the selected contender");
    connect(remove, &QToolButton::clicked, this,
            [this] { comparison_.remove(comparison_.focus()); });

    protocol_->setObjectName("protocol");
    protocol_->setToolTip(plain_tooltip(qt(kProtocolName.help)));
    protocol_->setMinimumWidth(135);
    protocol_->setMaxVisibleItems(20);
    for (const std::string& name : kProtocolName.choices) protocol_->addItem(qt(name));
    connect(protocol_, &QComboBox::activated, this, [this](int i) {
        comparison_.session().set_parameter(kProtocolName, kProtocolName.choices[i]);
    });
    auto* rule = new ElidedLabel("muted");
    rule->setIndent(8);
    rule->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    add_control(make_label("     Protocol  ", "muted"));
    add_control(protocol_);
    add_control(rule, 1);
    connect(&comparison_, &CompareSession::changed, this, [=, this] {
        const Session& session = comparison_.session();
        const auto done = std::ranges::find_if(
            comparison_.entries(), [](const auto& entry) { return entry.result != nullptr; });
        rule->set_text(done != comparison_.entries().end()
                           ? protocol_line(*session.study(), *done->result)
                           : QString());
        protocol_->setCurrentText(qt(session.config()->values[kProtocolName]));
        remove->setEnabled(comparison_.entries().size() > 1);
    });
}

void ContendersPanel::fill() {
    // A result that arrives must not take away a name that is being typed.
    if (auto* editor = table_->findChild<QLineEdit*>(); editor != nullptr && editor->isVisible()) {
        connect(editor, &QObject::destroyed, this, &ContendersPanel::fill,
                static_cast<Qt::ConnectionType>(Qt::QueuedConnection | Qt::UniqueConnection));
        return;
    }
    const QSignalBlocker quiet(table_);
    const std::vector<CompareSession::Entry>& entries = comparison_.entries();
    rows_.resize(entries.size());
    std::iota(rows_.begin(), rows_.end(), 0);
    std::ranges::stable_partition(
        rows_, [&](int index) { return entries[index].shown || entries[index].result; });
    table_->clearSpans();
    table_->setRowCount(static_cast<int>(entries.size()));
    for (int row = 0; row < table_->rowCount(); ++row) fill_row(row, entries[rows_[row]]);
    embolden_the_best();
    table_->setCurrentCell(
        static_cast<int>(std::ranges::find(rows_, comparison_.focus()) - rows_.begin()), 0);
}

void ContendersPanel::fill_row(int row, const CompareSession::Entry& entry) {
    auto* name =
        new QTableWidgetItem(contender_swatch(rows_[row], devicePixelRatioF()), entry.label);
    name->setCheckState(entry.shown ? Qt::Checked : Qt::Unchecked);
    name->setToolTip(plain_tooltip(
        qt(label_of(unnamed(entry.user_config))) +
        (entry.result && entry.result->model ? "\n" + qt(entry.result->model->summary()) : "") +
        "\nDouble-click to name it."));
    table_->setItem(row, 0, name);
    if (!entry.result) {
        auto* state = new QTableWidgetItem(comparison_.state_of(entry));
        state->setFlags(state->flags() & ~Qt::ItemIsEditable);
        state->setForeground(entry.failure.isEmpty() ? theme().muted : theme().false_loop);
        state->setToolTip(plain_tooltip(state->text()));
        for (int column = 2; column < table_->columnCount(); ++column)
            table_->setItem(row, column, nullptr);
        table_->setItem(row, 1, state);
        table_->setSpan(row, 1, 1, table_->columnCount() - 1);
        return;
    }
    for (int i = 0; i < std::ssize(kColumns); ++i) {
        const Figure figure = kColumns[i].of(*entry.result);
        auto* cell = new QTableWidgetItem(figure ? qt(fixed(*figure, kColumns[i].decimals)) : "–");
        cell->setFlags(cell->flags() & ~Qt::ItemIsEditable);
        cell->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
        if (figure) cell->setData(Qt::UserRole, kColumns[i].higher_is_better ? *figure : -*figure);
        if (const auto spread = kColumns[i].spread != nullptr
                                    ? entry.result->metrics.*kColumns[i].spread
                                    : std::nullopt)
            cell->setToolTip(
                qformat("Mean {:.2f}, standard deviation {:.2f}", spread->mean, spread->deviation));
        table_->setItem(row, i + 1, cell);
    }
}

void ContendersPanel::embolden_the_best() {
    QFont bold = font();
    bold.setWeight(QFont::Bold);
    for (int column = 1; column < table_->columnCount(); ++column) {
        std::vector<QTableWidgetItem*> cells;
        for (int row = 0; row < table_->rowCount(); ++row) {
            QTableWidgetItem* cell = table_->item(row, column);
            if (cell != nullptr && cell->data(Qt::UserRole).isValid()) cells.push_back(cell);
        }
        if (cells.size() < 2) continue;
        const QString best = std::ranges::max(cells, {}, [](const auto* cell) {
                                 return cell->data(Qt::UserRole).toDouble();
                             })->text();
        for (QTableWidgetItem* cell : cells) {
            if (cell->text() != best) continue;
            cell->setFont(bold);
            cell->setForeground(theme().accent);
        }
    }
}

void ContendersPanel::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) fill();
    Panel::changeEvent(event);
}

}  // namespace loopscope::ui
