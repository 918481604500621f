import type { ReactNode } from "react";
import { Dialog as AriaDialog } from "react-aria-components/Dialog";
import { Heading } from "react-aria-components/Heading";
import { Modal, ModalOverlay } from "react-aria-components/Modal";
import { keepFocusInside } from "../lib/keepFocusInside";

interface DialogProps {
  title: string;
  /** Shown beside the title, to name the server that the dialog acts on. */
  badge?: ReactNode;
  isWide?: boolean;
  role?: "dialog" | "alertdialog";
  /** Called on Escape. A click outside does nothing, so it cannot lose what was typed. */
  onClose: () => void;
  /** Makes the dialog a form, sent by Enter or by a `type="submit"` button. */
  onSubmit?: () => void;
  footer?: ReactNode;
  children: ReactNode;
}

/** A modal dialog, open for as long as it is rendered. */
export function Dialog({
  title,
  badge,
  isWide,
  role,
  onClose,
  onSubmit,
  footer,
  children,
}: DialogProps): ReactNode {
  const content = (
    <>
      <div className="dialog-header">
        <Heading slot="title">{title}</Heading>
        {badge}
      </div>
      <div className="dialog-body stack">{children}</div>
      {footer && <div className="dialog-footer">{footer}</div>}
    </>
  );
  return (
    <ModalOverlay isOpen onOpenChange={onClose} className="veil">
      <Modal className={isWide ? "modal wide" : "modal"}>
        <AriaDialog ref={keepFocusInside} role={role} className="dialog">
          {onSubmit ? (
            <form
              noValidate
              onSubmit={(event) => {
                event.preventDefault();
                event.stopPropagation();
                onSubmit();
              }}
            >
              {content}
            </form>
          ) : (
            content
          )}
        </AriaDialog>
      </Modal>
    </ModalOverlay>
  );
}
