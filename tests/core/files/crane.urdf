<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up crane that has every kind of joint, and fixed links before, between and after the moving ones. -->
<robot name="Crane" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <link name="world"/>
  <link name="ground"><inertial><mass value="40"/></inertial></link>
  <link name="turret"><inertial><origin xyz="0.02 0 0.1"/><mass value="12"/></inertial></link>
  <link name="boom">
    <inertial><origin xyz="0.4 0.01 0.02" rpy="0.3 0 0"/><mass value="6.5"/></inertial>
    <visual><geometry><mesh filename="$(find crane)/boom.stl"/></geometry></visual>
  </link>
  <link name="bracket"><inertial><origin xyz="0.05 0.02 0.03"/><mass value="0.8"/></inertial></link>
  <link name="sleeve"/>
  <link name="jib.1"><inertial><origin xyz="0 0.01 0.2"/><mass value="2.25"/></inertial></link>
  <link name="head"><inertial><origin xyz="0.06 0 -0.04"/><mass value="1.1"/></inertial></link>
  <link name="finger"><inertial><origin xyz="0.01 0.03 0"/><mass value="0.3"/></inertial></link>
  <link name="hook"><inertial><origin xyz="0 0 0.02"/><mass value="0.5"/></inertial></link>

  <joint name="luff" type="revolute">
    <parent link="turret"/><child link="boom"/>
    <origin xyz="0.1 0 0.3"/><axis xyz="0 -2 0"/><limit lower="0.2" upper="1.2" effort="1" velocity="1"/>
  </joint>
  <joint name="mount" type="fixed">
    <parent link="world"/><child link="ground"/><origin xyz="1 2 0.5" rpy="0.02 0 0.7"/>
  </joint>
  <joint name="slew" type="continuous">
    <parent link="ground"/><child link="turret"/><origin xyz="0 0 0.2"/><axis xyz="0 0 1"/>
  </joint>
  <joint name="weld" type="fixed">
    <parent link="boom"/><child link="bracket"/><origin xyz="0.8 0 0" rpy="0.4 1.5707963267948966 0.1"/>
  </joint>
  <joint name="bolt" type="fixed">
    <parent link="bracket"/><child link="sleeve"/><origin xyz="0.02 0.03 0.1"/>
  </joint>
  <joint name="reach" type="prismatic">
    <parent link="sleeve"/><child link="jib.1"/>
    <origin xyz="0 0.01 0.05"/><axis xyz="0 0 1"/><limit lower="0" upper="0.5" effort="1" velocity="1"/>
  </joint>
  <joint name="level" type="revolute">
    <parent link="jib.1"/><child link="head"/>
    <origin xyz="0 0 0.4" rpy="0.1 0.2 0.3"/><mimic joint="luff" multiplier="-0.8" offset="0.1"/>
  </joint>
  <joint name="grip" type="prismatic">
    <parent link="head"/><child link="finger"/><axis xyz="0 1 1"/><mimic joint="level" multiplier="0.05" offset="-0.01"/>
  </joint>
  <joint name="tool" type="fixed">
    <parent link="finger"/><child link="hook"/><origin xyz="0.1 0 0" rpy="1 0 0"/>
  </joint>
  <gazebo reference="head"><sensor:camera name="view"/></gazebo>
</robot>
