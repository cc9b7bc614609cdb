import { BY_TYPE, renderer } from "./renderer.ts";

renderer("id", BY_TYPE);
