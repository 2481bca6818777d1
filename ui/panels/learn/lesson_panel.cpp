#include "ui/panels/learn/lesson_panel.h"

#include <QRegularExpression>
#include <QTextBlock>
#include <QTextBlockFormat>
#include <QTextCharFormat>
#include <QTextCursor>
#include <QTextDocument>
#include <QTextFormat>
#include <QUrl>
#include <QVariant>

#include <QAbstractItemView>
#include "ui/opening/source_form.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

constexpr const char* kWelcome = R"(### Two sensors, one place
The blue sensor stands still. Drag the yellow one on the map, turn it by its handle, or spoil it with the sliders, and watch what each method makes of it.

Or take a lesson. Each step sets the lab, and asks you to try one thing.

)";

/// A lesson may come from anyone, so it loads nothing.
class TextOnlyBrowser : public QTextBrowser {
    QVariant loadResource(int /*type*/, const QUrl& /*name*/) override { return QByteArray(); }
};

/// So that no line breaks between a number and its unit.
QString with_units_tied(QString text) {
    return text.replace(QRegularExpression(R"((\d) (m\b|%))"), "\\1\u00a0\\2");
}

/// Gives paragraphs room, and sets quotations apart, since lessons put their equations in those.
void set_in_style(QTextDocument& document) {
    for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
        QTextBlockFormat format = block.blockFormat();
        format.setLineHeight(112, QTextBlockFormat::ProportionalHeight);
        format.setTopMargin(0);
        format.setBottomMargin(block.textList() != nullptr ? 5 : 9);
        QTextCursor cursor(block);
        if (format.hasProperty(QTextFormat::BlockQuoteLevel)) {
            format.setLeftMargin(12);
            format.setRightMargin(0);
            QTextCharFormat colour;
            colour.setForeground(theme().accent);
            cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
            cursor.mergeCharFormat(colour);
        }
        cursor.setBlockFormat(format);
    }
}

}  // namespace

LessonView::LessonView(Tutor& tutor)
    : tutor_(tutor),
      lessons_(new QComboBox),
      text_(new TextOnlyBrowser),
      status_(make_label({}, "muted")),
      buttons_(new QHBoxLayout),
      back_(add_button("Back", "The step before (Page Up)", [&tutor] { tutor.turn(-1); })),
      show_(add_button("Show me", "Makes the change that this step asks for",
                       [&tutor] { tutor.demonstrate(); })),
      next_(add_button("Next", "The next step (Page Down)", [&tutor] { tutor.turn(+1); })) {
    lessons_->setObjectName("lessons");
    lessons_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    lessons_->setMaxVisibleItems(20);
    lessons_->setFocusPolicy(Qt::TabFocus);
    text_->setObjectName("lessonText");
    text_->setOpenLinks(false);
    text_->setFocusPolicy(Qt::NoFocus);
    text_->document()->setDocumentMargin(1);
    text_->document()->setIndentWidth(22);
    status_->setObjectName("lessonStatus");
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(9, 6, 8, 8);
    column->addWidget(lessons_);
    column->addWidget(text_, 1);
    column->addWidget(status_);
    column->addLayout(buttons_);
    connect(lessons_, &QComboBox::activated, this, &LessonView::choose);
    connect(text_, &QTextBrowser::anchorClicked, this, [this](const QUrl& link) {
        if (tutor_.step() == nullptr) choose(link.fragment().toInt());
    });
    connect(&tutor, &Tutor::step_changed, this, &LessonView::show_step);
    connect(&tutor, &Tutor::verdict_changed, this, &LessonView::show_status);
    show_step();
}

QPushButton* LessonView::add_button(const QString& text, const QString& tooltip,
                                    const std::function<void()>& run) {
    auto* button = new QPushButton(text);
    button->setObjectName(text);
    button->setToolTip(tooltip);
    button->setFocusPolicy(Qt::TabFocus);
    connect(button, &QPushButton::clicked, this, run);
    buttons_->addWidget(button);
    return button;
}

void LessonView::choose(int item) {
    if (item <= std::ssize(tutor_.lessons())) return tutor_.go_to(item - 1);
    lessons_->setCurrentIndex(tutor_.lesson_index() + 1);
    if (const QString file = ask_for_path(this, "Open a lesson", "Lessons (*.md);;All files (*)");
        !file.isEmpty())
        tutor_.open(to_path(file));
}

QString LessonView::contents() const {
    QString text = kWelcome;
    for (std::size_t i = 0; i < tutor_.lessons().size(); ++i) {
        const QString title =
            qt(tutor_.lessons()[i].title).replace(QRegularExpression(R"([[\]\\*_`])"), " ");
        text += qformat("{0}. [{1}](#{0})\n", i + 1, title.toStdString());
    }
    return text;
}

void LessonView::show_step() {
    lessons_->clear();
    lessons_->addItem("Free play");
    for (const lab::Lesson& lesson : tutor_.lessons())
        lessons_->addItem(qformat("{}. {}", lessons_->count(), lesson.title));
    lessons_->addItem("Open a lesson…");
    lessons_->setCurrentIndex(tutor_.lesson_index() + 1);
    lessons_->setToolTip(plain_tooltip(lessons_->currentText()));
    lessons_->view()->setMinimumWidth(lessons_->view()->sizeHintForColumn(0) + 30);

    const lab::Step* step = tutor_.step();
    text_->document()->setMarkdown(
        step != nullptr ? with_units_tied(qformat("### {}\n{}", step->title, step->text))
                        : contents(),
        {QTextDocument::MarkdownDialectGitHub, QTextDocument::MarkdownNoHTML});
    set_in_style(*text_->document());
    back_->setEnabled(tutor_.can_turn(-1));
    show_->setEnabled(step != nullptr && !step->tried.entries().empty());
    next_->setEnabled(tutor_.can_turn(+1));
    show_status();
}

void LessonView::show_status() {
    if (tutor_.step() == nullptr) return status_->clear();
    status_->setText(qformat("Step {} of {}{}", tutor_.step_index() + 1,
                             tutor_.lessons()[tutor_.lesson_index()].steps.size(),
                             tutor_.is_borne_out() ? "  ·  ✓ The lab shows it now" : ""));
}

void LessonView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) show_step();
}

}  // namespace loopscope::ui
