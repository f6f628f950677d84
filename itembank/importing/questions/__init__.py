"""Files of questions, as other systems export them: QTI 2 and 3, and Moodle XML."""
