#pragma once

#include <QDialog>
#include <QListWidget>
#include <QTextBrowser>

namespace loopscope::ui {

/// The page that explains a panel, or else its workspace, as in "window.md#compare".
QString manual_page_for(const QString& workspace, const QString& panel, const std::string& method);

/// The manual in docs/, which is built into the program.
class ManualWindow : public QDialog {
    Q_OBJECT

public:
    explicit ManualWindow(QWidget* parent);

    /// The page is a path within docs/, and may end in the anchor of a heading.
    void show_page(const QString& page);

private:
    void list_pages();
    void find_next(const QString& text);

    QListWidget* contents_;
    QTextBrowser* page_;
};

}  // namespace loopscope::ui
