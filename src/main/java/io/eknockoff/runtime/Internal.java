package io.eknockoff.runtime;

import java.lang.annotation.Documented;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Marks what is public only so that eknockoff's own packages can share it. Do not call it. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
public @interface Internal {}
