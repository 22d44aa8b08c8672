// What every page of a signed-in person does.

import { handleForms } from "./forms.js";
import { listen } from "./live.js";

handleForms();
void listen();
