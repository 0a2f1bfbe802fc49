import { Component, type ReactNode } from 'react';
import { Page } from '../ui/page.tsx';
import { Notice } from '../ui/states.tsx';

interface Props {
  resetOn: string;
  children: ReactNode;
}

/** Keeps the navigation when a page throws, as it may on an answer from a service of another version. */
export class CrashGuard extends Component<Props, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override componentDidUpdate(before: Props) {
    if (this.state.error && before.resetOn !== this.props.resetOn) this.setState({ error: undefined });
  }

  override render() {
    if (!this.state.error) return this.props.children;
    return (
      <Page title="This page cannot be shown" lead="Reload it, or choose another section.">
        <Notice tone="bad">{this.state.error.message}</Notice>
      </Page>
    );
  }
}
