package io.eknockoff.compatibility;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.eknockoff.EKnockoff;
import io.eknockoff.runtime.Internal;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What a Java program may rely on, one fact a line. Adding to the API removes no line. */
final class JavaSurface {
  private JavaSurface() {}

  static Set<String> ofProduct() {
    return of(
        new ClassFileImporter()
            .importUrl(EKnockoff.class.getProtectionDomain().getCodeSource().getLocation()).stream()
                .<Class<?>>map(JavaClass::reflect)
                .toList());
  }

  static Set<String> of(List<Class<?>> types) {
    Set<String> facts = new TreeSet<>();
    types.stream().filter(JavaSurface::isApi).forEach(type -> describe(type, facts));
    return facts;
  }

  private static boolean isApi(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
        && !type.isAnnotationPresent(Internal.class)
        && (type.getEnclosingClass() == null || isApi(type.getEnclosingClass()));
  }

  private static <M extends Member & AnnotatedElement> boolean isApi(M member) {
    return (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
        && !member.isSynthetic()
        && !member.isAnnotationPresent(Internal.class);
  }

  private static void describe(Class<?> type, Set<String> facts) {
    String name = type.getName();
    facts.add(type.toGenericString());
    Stream.concat(Stream.of(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .filter(parent -> parent != null && parent != Object.class)
        .filter(parent -> !(parent instanceof Class<?> plain) || isApi(plain))
        .map(Type::getTypeName)
        .forEach(parent -> facts.add(name + " is a " + parent));
    Stream.of(type.getDeclaredFields())
        .filter(JavaSurface::isApi)
        .forEach(field -> facts.add(field.toGenericString()));
    Stream.of(type.getDeclaredConstructors())
        .filter(JavaSurface::isApi)
        .forEach(constructor -> facts.add(constructor.toGenericString()));
    Stream.of(type.getDeclaredMethods())
        .filter(JavaSurface::isApi)
        .forEach(method -> facts.add(method.toGenericString()));
    if (type.isInterface()) {
      // One more abstract method would break every implementation.
      facts.add(
          name
              + " asks for "
              + Stream.of(type.getMethods())
                  .filter(method -> Modifier.isAbstract(method.getModifiers()))
                  .map(Method::getName)
                  .sorted()
                  .toList());
    }
  }
}
