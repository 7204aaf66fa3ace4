export { dismissHelpers, help, reportFailure } from './pool';
