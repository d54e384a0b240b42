import { describeSlice } from './slice.js';

describeSlice('services');
