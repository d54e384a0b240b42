import { render } from 'preact';
import { App } from './shell/app.js';
import { startSession } from './state/session.js';
import 'ol/ol.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/surfaces.css';
import './styles/shell.css';
import './styles/tables.css';
import './styles/rules.css';
import './styles/editor.css';
import './styles/map.css';
import './styles/view-as.css';

void startSession();
render(<App />, document.body);
