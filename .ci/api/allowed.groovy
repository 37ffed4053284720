// Drops the additions to interfaces that the released Javadoc allows, before japicmp judges the rest.
import japicmp.model.AbstractModifier
import japicmp.model.JApiChangeStatus

def onlyImplementedHere = [
  'org.tubempc.rpi.Certificate',
  'org.tubempc.rpi.RpiSet',
  'org.tubempc.simulator.Step',
]

jApiClasses.findAll { it.classType.newType == 'INTERFACE' }.each { type ->
  type.methods.removeAll { method ->
    method.changeStatus == JApiChangeStatus.NEW &&
      (type.fullyQualifiedName in onlyImplementedHere ||
        method.abstractModifier.newModifier.get() == AbstractModifier.NON_ABSTRACT)
  }
}
return jApiClasses
