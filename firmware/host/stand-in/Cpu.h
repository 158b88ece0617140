/* A STAND-IN for the configuration that NXP's tools generate for a project. */
#ifndef STAND_IN_CPU_H
#define STAND_IN_CPU_H

#include "iseled_driver.h"
#include "sdk.h"

#define NUMBER_OF_INTERFACES 1
extern digLED_ConfigType iseled1_InitConfig[NUMBER_OF_INTERFACES];

/* The application defines it; the configuration points to it. */
void digLED_Callback(digLED_CommEventType event, uint8_t strip);

#endif
