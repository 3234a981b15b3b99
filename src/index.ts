export { ConditionError, CytolensError, FileError, InputError, WorkspaceError } from "./common/errors.js";
